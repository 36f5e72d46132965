package vo

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"time"

	"github.com/musubi/musubi/spguard/rule"
)

// Access is what a person has at a service, and why.
type Access struct {
	Service   Service       `json:"service"`
	Pseudonym string        `json:"pseudonym"`
	Suspended bool          `json:"suspended"`
	Rights    []RightAccess `json:"rights"`
	Groups    []GroupAccess `json:"groups"` // all the person's; tell the service only the Visible ones
}

// RightAccess is one of the service's rights, as it stands for the person.
type RightAccess struct {
	Right
	// Held and Unmet go by the person's last sign-in at the hub, and only explain.
	// A service judges holding by the sign-in that it received itself.
	Held   bool        `json:"held"`
	Unmet  []rule.Rule `json:"unmet,omitempty"`
	Routes []Route     `json:"routes"` // one for each of the person's groups
}

// Route says whether a right reaches the person through one group.
type Route struct {
	Group    string    `json:"group"` // slug
	Obstacle Obstacle  `json:"obstacle,omitempty"`
	Until    time.Time `json:"until,omitzero"` // unless the sponsor signs in again
}

// Inherited returns the routes by which the right does reach the person.
func (r RightAccess) Inherited() []Route {
	return slices.DeleteFunc(slices.Clone(r.Routes), func(route Route) bool { return route.Obstacle != "" })
}

// GroupAccess is one of the person's groups, as it stands with the service.
type GroupAccess struct {
	Slug      string `json:"slug"`
	Name      string `json:"name"`
	Role      Role   `json:"role"`
	Named     bool   `json:"named"`     // the service has asked to connect it
	Connected bool   `json:"connected"` // and that is agreed
	Visible   bool   `json:"visible"`   // it is connected, or carries one of the service's rights
}

// access is the one answer behind the ticket, the pages and the command line.
// The zero account is someone who has never signed in at the hub.
func (t *tx) access(s service, p person, a account) (*Access, error) {
	mac := hmac.New(sha256.New, []byte(s.PseudonymKey))
	mac.Write([]byte(p.Anchor))
	access := &Access{
		Service: s.describe(), Pseudonym: hex.EncodeToString(mac.Sum(nil)[:20]), Suspended: p.Suspended,
		Rights: []RightAccess{}, Groups: []GroupAccess{},
	}
	rights, err := t.rights(s.ID)
	if err != nil {
		return nil, err
	}
	for _, r := range rights {
		unmet := r.Rule.Unmet(a.asserted())
		access.Rights = append(access.Rights, RightAccess{Right: r.describe(), Held: len(unmet) == 0, Unmet: unmet, Routes: []Route{}})
	}
	if p.Suspended {
		return access, nil
	}
	type place struct {
		GroupID int64
		Role    Role
		Agreed  *bool
	}
	places, err := all[place](t.Table("memberships m").Select("m.group_id, m.role, c.agreed").
		Joins("LEFT JOIN connections c ON c.group_id = m.group_id AND c.service_id = ?", s.ID).Where("m.person_id = ?", p.ID))
	if err != nil {
		return nil, err
	}
	placeIn := make(map[int64]place, len(places))
	for _, place := range places {
		placeIn[place.GroupID] = place
	}
	groups, err := t.facts(t.Model(&membership{}).Select("group_id").Where("person_id = ?", p.ID))
	if err != nil {
		return nil, err
	}
	for _, g := range groups {
		place, member := placeIn[g.ID]
		if !member {
			continue // joined between the two queries
		}
		seen := GroupAccess{Slug: g.Slug, Name: g.Name, Role: place.Role, Named: place.Agreed != nil, Connected: place.Agreed != nil && *place.Agreed}
		seen.Visible = seen.Connected
		for i, r := range rights {
			obstacle, until := g.carries(r, t.now)
			seen.Visible = seen.Visible || obstacle == ""
			route := Route{Group: g.Slug, Obstacle: obstacle}
			if obstacle != NotShareable && g.SponsorID == p.ID {
				route.Obstacle = OwnGroup
			} else if obstacle == "" {
				route.Until = unix(until)
			}
			access.Rights[i].Routes = append(access.Rights[i].Routes, route)
		}
		access.Groups = append(access.Groups, seen)
	}
	return access, nil
}

// Explain returns what an account's person has at a service: to that person, or to an operator.
// The zero ID stands for someone who has never signed in at the hub.
func (s *Store) Explain(ctx context.Context, actor Actor, id AccountID, serviceID string) (*Access, error) {
	t, err := s.read(ctx, actor)
	if err != nil {
		return nil, err
	}
	if id != t.me.ID && !t.me.operator {
		return nil, ErrForbidden
	}
	svc, err := t.service(serviceID)
	if err != nil {
		return nil, err
	}
	if id == 0 {
		access, err := t.access(svc, person{}, account{})
		if err == nil {
			access.Pseudonym = "" // it depends on their IdP
		}
		return access, err
	}
	a, err := one[account](t.Where("id = ?", id), ErrNoAccount)
	if err != nil {
		return nil, err
	}
	p, err := t.person(a.PersonID)
	if err != nil {
		return nil, err
	}
	return t.access(svc, p, a)
}

// Claim names a person as an institution named them to a service. It needs an EPPN or a SubjectID.
type Claim struct {
	IDP       string
	EPPN      string
	SubjectID string
}

// AccessFor answers a service, which the caller has authenticated. Someone unknown, or whose
// two identifiers disagree with what the hub knows, looks like someone with no groups.
func (s *Store) AccessFor(ctx context.Context, serviceID string, c Claim) (*Access, error) {
	t, err := s.read(ctx, Console())
	if err != nil {
		return nil, err
	}
	svc, err := t.service(serviceID)
	if err != nil {
		return nil, err
	}
	if svc.SignIn != AtInstitution {
		return nil, ErrPseudonymous // it could unmask its pseudonyms by guessing
	}
	ids := rule.Person{Attributes: rule.Attributes{rule.EPPN: {c.EPPN}, rule.SubjectID: {c.SubjectID}}}.Identifiers()
	if len(ids) == 0 || c.IDP == "" {
		return nil, ErrNoIdentifier
	}
	a, err := t.claimed(c.IDP, ids)
	if err != nil {
		return nil, err
	}
	var p person
	if a.ID == 0 {
		p.Anchor, err = t.freeAnchor(c.IDP, ids)
	} else {
		p, err = t.person(a.PersonID)
	}
	if err != nil {
		return nil, err
	}
	return t.access(svc, p, a)
}

// claimed returns the one account that all the identifiers fit, or the zero account.
func (t *tx) claimed(idp string, ids []rule.Identifier) (account, error) {
	var found account
	for _, id := range ids {
		candidate, err := t.holder(idp, id)
		if err != nil || found.ID != 0 && candidate.ID != 0 && candidate.ID != found.ID {
			return account{}, err
		}
		if candidate.ID != 0 {
			found = candidate
		}
	}
	if mismatch, err := t.contradicts(found, ids, rule.SubjectID, rule.EPPN); mismatch || err != nil {
		return account{}, err
	}
	return found, nil
}
