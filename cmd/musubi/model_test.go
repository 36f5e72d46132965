package main

import (
	"cmp"
	"fmt"
	"maps"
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
	id                      int
	org, affiliation, title string
	signedIn                time.Time
	suspended               bool
	accepted                map[string]string // the terms, by "service right"
}

type modelMember struct {
	role         string
	joined, ends time.Time
	suspended    bool
}

type modelGroup struct {
	slug, sponsor string
	parent        *modelGroup
	members       map[string]*modelMember
	ends          time.Time

	vacant, open, archived, suspended bool
	// These are keyed by service; withheld and approved by "service right".
	withheld, blocked, named, agreed map[string]bool
	approved                         map[string]string
}

type modelRight struct {
	name                string
	rule, inheritors    int // indexes into modelRules; the latter may be -1
	shareable, approval bool
	maxDays, places     int
	terms               string
}

var modelRules = []struct {
	yaml  string
	holds func(p *modelPerson) bool
}{
	{"{org: a.example, affiliation: faculty}", func(p *modelPerson) bool { return p.org == "a.example" && p.affiliation == "faculty" }},
	{"{org: [a.example, b.example], title: Professor}", func(p *modelPerson) bool { return p.title == "Professor" }},
	{`{org: "*", not: {title: Student}}`, func(p *modelPerson) bool { return p.title != "" && p.title != "Student" }},
}

func (w *world) over(end time.Time) bool { return !end.IsZero() && !w.now.Before(end) }

func (w *world) fresh(p *modelPerson, r *modelRight) bool {
	return w.now.Sub(p.signedIn) <= time.Duration(r.maxDays)*24*time.Hour
}

func (w *world) closed(g *modelGroup) bool {
	return g != nil && (g.archived || g.suspended || w.over(g.ends) || w.closed(g.parent))
}

func (g *modelGroup) within(other *modelGroup) bool {
	return g != nil && (g == other || g.parent.within(other))
}

func (w *world) active(g *modelGroup, eppn string) bool {
	m := g.members[eppn]
	return m != nil && !m.suspended && !w.over(m.ends) && !w.people[eppn].suspended && !w.closed(g)
}

func (w *world) carries(g *modelGroup, service string, r *modelRight) bool {
	sponsor, approval := w.people[g.sponsor], g.approved[service+" "+r.name]
	if g.open && approval != "open" || g.parent == nil && r.approval && approval == "" || g.parent != nil && !w.carries(g.parent, service, r) {
		return false
	}
	return r.shareable && !sponsor.suspended && !g.vacant && modelRules[r.rule].holds(sponsor) && w.fresh(sponsor, r) &&
		!g.withheld[service+" "+r.name] && !g.blocked[service] && !w.closed(g)
}

// placed returns those who have one of a sponsor's places.
func (w *world) placed(sponsor, service string, r *modelRight) []string {
	since := map[string]time.Time{}
	for _, g := range w.groups {
		for eppn, m := range g.members {
			p := w.people[eppn]
			if g.sponsor == sponsor && eppn != sponsor && w.active(g, eppn) && w.carries(g, service, r) && !modelRules[r.rule].holds(p) &&
				(r.inheritors < 0 || modelRules[r.inheritors].holds(p)) && (since[eppn].IsZero() || m.joined.Before(since[eppn])) {
				since[eppn] = m.joined
			}
		}
	}
	queue := slices.SortedFunc(maps.Keys(since), func(a, b string) int { return cmp.Or(since[a].Compare(since[b]), w.people[a].id-w.people[b].id) })
	return queue[:min(len(queue), r.places)]
}

func (w *world) inherits(g *modelGroup, eppn, service string, r *modelRight) bool {
	p := w.people[eppn]
	return w.active(g, eppn) && w.carries(g, service, r) && g.sponsor != eppn && (r.terms == "" || p.accepted[service+" "+r.name] == r.terms) &&
		(r.inheritors < 0 || modelRules[r.inheritors].holds(p) && w.fresh(p, r)) && (r.places == 0 || slices.Contains(w.placed(g.sponsor, service, r), eppn))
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
		role, visible := "", g.agreed[service]
		for _, below := range w.groups {
			if below.within(g) && w.active(below, eppn) {
				role = "member"
			}
		}
		if w.active(g, eppn) {
			role = g.members[eppn].role
		}
		for _, r := range w.rights[service] {
			if visible = visible || w.carries(g, service, r); w.inherits(g, eppn, service, r) {
				facts = append(facts, rightFact(r.name, slug))
			}
		}
		if visible && role != "" {
			facts = append(facts, groupFact(slug, role, g.agreed[service]))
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
