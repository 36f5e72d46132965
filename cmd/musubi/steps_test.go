package main

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/musubi/musubi/spguard/rule"
	"github.com/musubi/musubi/vo"
)

// done notes a step, and reports whether the hub took it. Only the refusals listed may come.
func (h *history) done(err error, refusals []error, format string, args ...any) bool {
	if h.note(format+": %v", append(args, err)...); err != nil && !slices.ContainsFunc(refusals, func(refusal error) bool { return errors.Is(err, refusal) }) {
		h.Fatalf("refused:\n%s", strings.Join(h.steps, "\n"))
	}
	return err == nil
}

// someDay returns none, or a day with the moment at which it is over.
func (h *history) someDay(none bool) (vo.Day, time.Time) {
	if none {
		return "", time.Time{}
	}
	day := h.now.Truncate(24*time.Hour).AddDate(0, 0, pick(h, []int{0, 1, 30}))
	return vo.Day(day.Format(time.DateOnly)), day.AddDate(0, 0, 1)
}

func (h *history) step() {
	ctx, store := h.Context(), h.hub.Store
	eppn, service, on := pick(h, historyPeople), pick(h, historyServices), h.random.IntN(3) == 0
	me, n := h.accounts[eppn], h.random.IntN(40)
	switch {
	case n < 5 || h.people[eppn] == nil:
		h.signIn(eppn)
	case n < 8:
		d := pick(h, []time.Duration{time.Second, h.now.Truncate(24 * time.Hour).Add(24*time.Hour - time.Second).Sub(h.now), 24 * time.Hour, 10 * 24 * time.Hour})
		h.note("%v pass", d)
		h.now = h.now.Add(d)
	case n == 8 || h.people[eppn].suspended:
		h.done(store.SetSuspended(ctx, operator, me.Person.ID, on), nil, "%s suspended %v", eppn, on)
		h.people[eppn].suspended = on
	case n < 11:
		h.changeRight(service)
	case n < 13:
		if r := pick(h, h.rights[service]); r.terms != "" {
			shown := vo.Right{Terms: map[string]string{"en": r.terms}}
			h.done(store.AcceptTerms(ctx, vo.As(me.ID), service, r.name, shown.TermsFingerprint()), nil, "%s accepts %s %s", eppn, service, r.name)
			h.people[eppn].accepted[service+" "+r.name] = r.terms
		}
	case n < 15 && len(h.groups) < 5 || len(h.groups) == 0:
		h.createGroup(eppn, n == 14)
	case n < 28:
		h.changeMember(h.someGroup(), eppn, on)
	default:
		h.changeGroup(h.someGroup(), service, on)
	}
}

func (h *history) someGroup() *modelGroup {
	return h.groups[pick(h, slices.Sorted(maps.Keys(h.groups)))]
}

func (h *history) createGroup(eppn string, below bool) {
	g := &modelGroup{
		slug: fmt.Sprint("g", len(h.groups)), sponsor: eppn, members: map[string]*modelMember{eppn: {role: "admin", joined: h.now}},
		withheld: map[string]bool{}, blocked: map[string]bool{}, named: map[string]bool{}, agreed: map[string]bool{}, approved: map[string]string{},
	}
	actor, wanted := vo.As(h.accounts[eppn].ID), vo.NewGroup{Name: g.slug, Slug: g.slug}
	if below && len(h.groups) > 0 {
		g.parent = h.someGroup()
		g.sponsor, g.vacant, g.members, actor, wanted.Parent = g.parent.sponsor, g.parent.vacant, map[string]*modelMember{}, operator, g.parent.slug
	}
	if _, err := h.hub.Store.CreateGroup(h.Context(), actor, wanted); h.done(err, []error{vo.ErrClosed}, "%s creates %+v", eppn, wanted) {
		h.groups[g.slug] = g
	}
}

func (h *history) eachWithin(g *modelGroup, change func(*modelGroup)) {
	for _, below := range h.groups {
		if below.within(g) {
			change(below)
		}
	}
}

func (h *history) changeMember(g *modelGroup, eppn string, on bool) {
	ctx, store, me, m := h.Context(), h.hub.Store, h.accounts[eppn], g.members[eppn]
	limited := []error{vo.ErrLastAdmin, vo.ErrSponsorStays, vo.ErrBarred}
	switch n := h.random.IntN(6); {
	case m == nil || h.over(m.ends) && !m.suspended && on:
		link, err := store.Invite(ctx, operator, g.slug, vo.Link{})
		if err == nil {
			_, err = store.AcceptInvitation(ctx, vo.As(me.ID), link.Secret)
		}
		if h.done(err, []error{vo.ErrClosed, vo.ErrBarred}, "%s is invited to %s", eppn, g.slug) {
			g.members[eppn] = &modelMember{role: "member", joined: h.now}
		}
	case n == 0:
		if h.done(store.SetRole(ctx, operator, g.slug, me.Person.ID, vo.Admin), nil, "%s becomes an admin of %s", eppn, g.slug) {
			m.role = "admin"
		}
	case n == 1:
		if h.done(store.RemoveMember(ctx, operator, g.slug, me.Person.ID), limited[:1], "%s is removed from %s", eppn, g.slug) {
			h.eachWithin(g, func(below *modelGroup) {
				delete(below.members, eppn)
				below.vacant = below.vacant || g.parent == nil && g.sponsor == eppn
			})
		}
	case n == 2 || m.suspended:
		if h.done(store.SetMemberSuspended(ctx, operator, g.slug, me.Person.ID, on), limited, "%s in %s suspended %v", eppn, g.slug, on) {
			h.eachWithin(g, func(below *modelGroup) {
				if m := below.members[eppn]; m != nil {
					m.suspended = on
				}
			})
		}
	case n == 3 && g.parent == nil && h.active(g, eppn) && (g.sponsor != eppn || g.vacant):
		check(store.OfferSponsorship(ctx, operator, g.slug, me.Person.ID))
		h.done(store.AcceptHandover(ctx, vo.As(me.ID), g.slug, must(store.ViewHandover(ctx, vo.As(me.ID), g.slug)).Fingerprint, nil), nil, "%s takes %s over", eppn, g.slug)
		h.eachWithin(g, func(below *modelGroup) {
			below.sponsor, below.vacant, below.approved = eppn, false, map[string]string{}
			for other, m := range below.members {
				if other != eppn {
					m.role = "member"
				}
			}
		})
		m.role, m.ends = "admin", time.Time{}
	default:
		if day, end := h.someDay(on); h.done(store.SetUntil(ctx, operator, g.slug, me.Person.ID, day), limited[:2], "%s in %s until %q", eppn, g.slug, day) {
			if h.over(m.ends) {
				m.joined = h.now
			}
			m.ends = end
		}
	}
}

func (h *history) changeGroup(g *modelGroup, service string, on bool) {
	ctx, store, right := h.Context(), h.hub.Store, pick(h, h.rights[service]).name
	switch n := h.random.IntN(9); {
	case g.suspended || n == 0 && !on:
		g.suspended = !g.suspended
		h.done(store.SetGroupSuspended(ctx, operator, g.slug, g.suspended), nil, "%s suspended %v", g.slug, g.suspended)
	case g.archived || n == 0:
		g.archived = !g.archived
		h.done(store.SetArchived(ctx, operator, g.slug, g.archived), nil, "%s archived %v", g.slug, g.archived)
	case n == 1 || h.over(g.ends):
		settings := vo.Settings{Name: g.slug, Joining: pick(h, []vo.Joining{vo.ByInvitation, vo.OnRequest, vo.Anyone})}
		settings.Until, g.ends = h.someDay(!on)
		g.open = settings.Joining == vo.Anyone
		h.done(store.SetSettings(ctx, operator, g.slug, settings), nil, "%+v", settings)
	case n == 2:
		h.done(store.SetWithheld(ctx, operator, g.slug, service, right, on), nil, "%s withholds %s %s %v", g.slug, service, right, on)
		g.withheld[service+" "+right] = on
	case n == 3:
		h.done(store.SetBlocked(ctx, operator, service, g.slug, on), nil, "%s blocks %s %v", service, g.slug, on)
		g.blocked[service] = on
	case n < 6:
		approval := pick(h, []vo.Approval{vo.NotApproved, vo.Approved, vo.ApprovedOpen, vo.ApprovedOpen})
		h.done(store.SetApproval(ctx, operator, service, g.slug, right, approval), nil, "%s approves %s for %s %q", service, g.slug, right, approval)
		g.approved[service+" "+right] = string(approval)
	case n == 6 || !g.named[service]:
		h.note("%s names %s: %v", service, g.slug, !on)
		g.named[service], g.agreed[service] = !on, !on && g.agreed[service]
		h.apply(service)
	default:
		h.done(store.SetConnected(ctx, operator, g.slug, service, !on), nil, "%s agrees to %s %v", g.slug, service, !on)
		g.agreed[service] = !on
	}
}

func (h *history) signIn(eppn string) {
	if h.people[eppn] == nil {
		h.people[eppn] = &modelPerson{id: len(h.people), accepted: map[string]string{}}
	}
	p := h.people[eppn]
	_, p.org, _ = strings.Cut(eppn, "@")
	p.affiliation, p.title, p.signedIn = pick(h, []string{"faculty", "faculty", "student"}), pick(h, []string{"Professor", "Professor", "Lecturer", "Student", ""}), h.now
	h.note("%s signs in as %s, %q", eppn, p.affiliation, p.title)
	attributes := rule.Attributes{rule.EPPN: {eppn}, rule.ScopedAffiliation: {p.affiliation + "@" + p.org}, rule.URI("title"): strings.Fields(p.title)}
	must(h.hub.Store.SignIn(h.Context(), rule.Person{IDP: "urn:idp", Attributes: attributes}))
	h.accounts[eppn] = must(h.hub.Store.FindAccount(h.Context(), operator, eppn))
}

// changeRight adds or replaces one. Both services use the same names.
func (h *history) changeRight(service string) {
	r := &modelRight{
		name: pick(h, []string{"r0", "r1", "r2"}), rule: h.random.IntN(len(modelRules)), inheritors: pick(h, []int{-1, -1, 1, 2}),
		shareable: h.random.IntN(6) > 0, approval: h.random.IntN(5) == 0, maxDays: pick(h, []int{90, 90, 10}), places: pick(h, []int{0, 0, 1, 2}), terms: pick(h, []string{"", "", "", "Be kind.", "Be fair."}),
	}
	h.note("%s offers %+v", service, *r)
	h.rights[service] = append(slices.DeleteFunc(h.rights[service], func(old *modelRight) bool { return old.name == r.name }), r)
	h.apply(service)
}

func (h *history) apply(service string) {
	named := slices.DeleteFunc(slices.Sorted(maps.Keys(h.groups)), func(slug string) bool { return !h.groups[slug].named[service] })
	file := fmt.Sprintf("id: %s\nmetadata: %[1]s.xml\ngroups: [%s]\nrights:\n", service, strings.Join(named, ", "))
	for _, r := range h.rights[service] {
		file += fmt.Sprintf("  %s:\n    rule: %s\n", r.name, modelRules[r.rule].yaml)
		for line, set := range map[string]bool{
			"shareable: true": r.shareable, "approval: true": r.approval, fmt.Sprintf("sponsor_max_age: %dd", r.maxDays): r.maxDays != 90,
			fmt.Sprint("max_inheritors: ", r.places): r.places > 0, "terms: " + r.terms: r.terms != "", "inheritors: " + modelRules[max(r.inheritors, 0)].yaml: r.inheritors >= 0,
		} {
			if set {
				file += "    " + line + "\n"
			}
		}
	}
	h.write("service.yaml", file)
	h.expect(h.command("service", "apply", h.path("service.yaml")), 0)
}
