package main

import (
	"fmt"
	"slices"
	"time"
)

// world is a plain model of the rules on rights. It shares no code with package vo.
type world struct {
	now    time.Time
	people map[string]*modelPerson // those who have signed in, by ePPN
	groups map[string]*modelGroup
	rights map[string][]*modelRight // by service
}

type modelPerson struct {
	org, affiliation, title string
	signedIn                time.Time
	suspended               bool
}

type modelGroup struct {
	sponsor string
	roles   map[string]string
	// These are keyed by service; withheld by "service right".
	withheld, blocked, named, agreed map[string]bool
}

type modelRight struct {
	name      string
	rule      int // index into modelRules
	shareable bool
	maxDays   int
}

var modelRules = []struct {
	yaml  string
	holds func(p *modelPerson) bool
}{
	{"{org: a.example, affiliation: faculty}", func(p *modelPerson) bool { return p.org == "a.example" && p.affiliation == "faculty" }},
	{"{org: [a.example, b.example], title: Professor}", func(p *modelPerson) bool { return p.title == "Professor" }},
	{`{org: "*", not: {title: Student}}`, func(p *modelPerson) bool { return p.title != "" && p.title != "Student" }},
}

func (w *world) carries(g *modelGroup, service string, r *modelRight) bool {
	sponsor := w.people[g.sponsor]
	return r.shareable && !sponsor.suspended && g.roles[g.sponsor] != "" && modelRules[r.rule].holds(sponsor) &&
		!g.withheld[service+" "+r.name] && !g.blocked[service] &&
		w.now.Sub(sponsor.signedIn) <= time.Duration(r.maxDays)*24*time.Hour
}

// told returns what a service is told about a person, and the rights that the person holds.
func (w *world) told(eppn, service string) (facts, held []string) {
	p := w.people[eppn]
	if p == nil {
		return nil, nil
	}
	for _, r := range w.rights[service] {
		if modelRules[r.rule].holds(p) {
			held = append(held, r.name)
		}
	}
	for slug, g := range w.groups {
		if g.roles[eppn] == "" || p.suspended {
			continue
		}
		visible := g.agreed[service]
		for _, r := range w.rights[service] {
			if !w.carries(g, service, r) {
				continue
			}
			if visible = true; g.sponsor != eppn {
				facts = append(facts, rightFact(r.name, slug))
			}
		}
		if visible {
			facts = append(facts, groupFact(slug, g.roles[eppn], g.agreed[service]))
		}
	}
	slices.Sort(facts)
	slices.Sort(held)
	return facts, held
}

func rightFact(name, slug string) string { return "right " + name + " through " + slug }

func groupFact(slug, role string, connected bool) string {
	return fmt.Sprintf("group %s as %s, connected %v", slug, role, connected)
}
