package demo

import (
	"fmt"
	"strings"

	"github.com/musubi/musubi/spguard/rule"
)

type university struct{ name, scope string }

var universities = []university{{"University A", "a-univ.example"}, {"University B", "b-univ.example"}}

type person struct {
	username, name, scope    string
	affiliation, title, unit string
	opens                    string
}

var people = []person{
	{"aoki", "Aoki Akiko", "a-univ.example", "faculty", "Professor", "Faculty A", "/lab, /council-a"},
	{"baba", "Baba Bunta", "a-univ.example", "faculty", "Lecturer", "Faculty A", "/lab"},
	{"chiba", "Chiba Chie", "a-univ.example", "faculty", "Lecturer", "Faculty B", "/lab, /council-b"},
	{"emma", "Emma Müller", "b-univ.example", "student", "Student", "", "/discount three times, /lab through a group"},
	{"farid", "Farid O'Neil", "b-univ.example", "faculty", "Professor", "Faculty A", "/lab through a group"},
	{"goto", "Goto Gen", "a-univ.example", "staff", "Engineer", "IT Centre", "the hub's pages for operators"},
}

func (p person) attributes() rule.Attributes {
	a := rule.Attributes{
		rule.EPPN: {p.username + "@" + p.scope}, rule.ScopedAffiliation: {p.affiliation + "@" + p.scope, "member@" + p.scope},
		"displayName": {p.name}, "mail": {p.username + "@" + p.scope}, "title": {p.title},
	}
	if p.unit != "" {
		a["ou"] = []string{p.unit}
	}
	return a
}

// sitePage is a directory of the guarded site. The public one is for nobody in particular.
type sitePage struct{ Dir, Title, For string }

var sitePages = []sitePage{
	{"home", "Guarded pages", ""},
	{"lab", "Laboratory data", "University A's faculty, and the members of their groups"},
	{"council-a", "Faculty A council papers", "the professors of Faculty A at University A"},
	{"council-b", "Faculty B council papers", "all the teachers of Faculty B at University A"},
	{"grades", "Grades", "those who may open the laboratory data and sign in with a certificate (LoA2)"},
	{"discount", "Student discount", "students, three times each"},
}

// Guide returns what the demo prints: its addresses, its people and the tour.
func (d *Demo) Guide() string {
	var b strings.Builder
	fmt.Fprintf(&b, "Musubi demo. Stop it with Ctrl-C.\n\n  %-14s%s\n  %-14s%s\n", "Hub", d.Hub, "Services", d.Service)
	for i, u := range universities {
		fmt.Fprintf(&b, "  %-14s%s\n", u.name, d.idps[i])
	}
	fmt.Fprintf(&b, "  %-14s%s\n\nPeople. Every password is \"password\".\n\n", "Files", d.dir)
	for _, p := range people {
		fmt.Fprintf(&b, "  %-7s%-16s%-22s%s\n", p.username, p.scope, strings.TrimSuffix(p.title+", "+p.unit, ", "), p.opens)
	}
	fmt.Fprintf(&b, `
Tour. Be aoki in one window and emma in a private one.

  1. As aoki of University A, open %[1]s/lab/ and %[1]s/council-a/
     She holds both rights, and has never been to the hub.
  2. As emma of University B, open %[1]s/lab/
     She is refused, and told what is missing.
  3. As aoki, open %[2]s and create a group.
     It carries the laboratory right. Make an invitation link.
  4. As emma, open that link and accept. /lab/ opens at once; /council-a/ does not.
  5. As emma, open %[1]s/grades/
     It needs LoA2, so her university asks for a stronger sign-in.

Emma can also open %[1]s/discount/ three times, however often she signs in.

`, d.Service, d.Hub)
	return b.String()
}
