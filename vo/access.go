package vo

import (
	"context"
	"database/sql"
	"fmt"
	"slices"
	"strings"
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

	// The answer may grant too much once [Store.ChangesFor] names one of the Tags after the Cursor.
	Cursor Cursor   `json:"-"`
	Tags   []string `json:"-"`
}

// RightAccess is one of the service's rights, as it stands for the person.
type RightAccess struct {
	Right
	// Held and Unmet are set by Explain and AccessThrough, from the person's last sign-in at the hub.
	// A service that signs people in at their institutions judges holding by the sign-in that it received itself.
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

// access is the one answer behind the ticket, the SAML answer, the pages and the command line.
// The zero person is someone who has never signed in at the hub.
func (t *tx) access(s *registered, p person) (*Access, error) {
	access := &Access{
		Service: s.describe(), Pseudonym: s.pseudonym(p.Anchor), Suspended: p.Suspended,
		Rights: make([]RightAccess, len(s.rights)), Groups: []GroupAccess{}, Cursor: s.cursor,
	}
	for i, r := range s.rights {
		access.Rights[i] = RightAccess{Right: r.describe(), Routes: []Route{}}
	}
	if p.Suspended {
		return access, nil
	}
	places, err := t.places(s.ID, p.ID)
	for _, g := range places {
		seen := GroupAccess{Slug: g.Slug, Name: g.Name, Role: g.role, Named: g.agreed.Valid, Connected: g.agreed.Bool}
		seen.Visible = seen.Connected
		for i, r := range s.rights {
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
		if seen.Visible {
			access.Tags = append(access.Tags, s.tag(g.ID, 0), s.tag(g.ID, p.ID))
		}
		access.Groups = append(access.Groups, seen)
	}
	if len(access.Tags) > 0 || s.SignIn == AtHub {
		access.Tags = append(access.Tags, s.tag(0, p.ID))
	}
	return access, err
}

// place is one of a person's groups, with its connection to a service.
type place struct {
	groupFacts
	role   Role
	agreed sql.NullBool
}

func (t *tx) places(serviceID string, id PersonID) (places []place, err error) {
	err = t.each(func(scan func(...any) error) error {
		var p place
		err := p.scan(scan, &p.role, &p.agreed)
		places = append(places, p)
		return err
	}, "SELECT "+factColumns+", m.role, c.agreed FROM "+factTables+` JOIN memberships m ON m.group_id = g.id
		LEFT JOIN connections c ON c.group_id = g.id AND c.service_id = CAST($1 AS TEXT) WHERE m.person_id = CAST($2 AS BIGINT)`, serviceID, int64(id))
	slices.SortFunc(places, func(a, b place) int { return strings.Compare(a.Slug, b.Slug) })
	return places, err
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
	svc, err := s.registered(ctx, "id", serviceID)
	if err != nil {
		return nil, err
	}
	return t.explain(svc, id)
}

func (t *tx) explain(svc *registered, id AccountID) (_ *Access, err error) {
	var a account
	var p person
	if id != 0 {
		if a, err = one[account](t.Where("id = ?", id), ErrNoAccount); err == nil {
			p, err = t.person(a.PersonID)
		}
	}
	if err != nil {
		return nil, err
	}
	access, err := t.access(svc, p)
	if err != nil {
		return nil, err
	}
	if id == 0 {
		access.Pseudonym = "" // it depends on their IdP
	}
	for i := range access.Rights {
		r := &access.Rights[i]
		r.Unmet = r.Rule.Unmet(a.asserted())
		r.Held = len(r.Unmet) == 0 && (!p.Suspended || svc.SignIn != AtHub)
	}
	return access, nil
}

// AccessThrough answers a service, which the caller has authenticated, about someone who has signed in to it through the hub.
func (s *Store) AccessThrough(ctx context.Context, serviceID string, id AccountID) (*Access, error) {
	t, err := s.read(ctx, Console())
	if err != nil {
		return nil, err
	}
	svc, err := s.registered(ctx, "id", serviceID)
	if err != nil {
		return nil, err
	}
	if svc.SignIn != AtHub {
		return nil, ErrNotAtHub
	}
	return t.explain(svc, id)
}

// Claim names a person as an institution named them to a service. It needs an EPPN or a SubjectID.
type Claim struct {
	IDP       string // empty if the service does not say; the identifier must then be of one IdP only
	EPPN      string
	SubjectID string
}

// AccessFor answers a service, which the caller has authenticated. Someone unknown, or whose
// two identifiers disagree with what the hub knows, looks like someone with no groups.
func (s *Store) AccessFor(ctx context.Context, asker Service, c Claim) (*Access, error) {
	t, err := s.read(ctx, Console())
	svc := asker.loaded
	if err == nil && svc == nil {
		svc, err = s.registered(ctx, "id", asker.ID)
	}
	if err != nil {
		return nil, err
	}
	if svc.SignIn != AtInstitution {
		return nil, ErrPseudonymous // it could unmask its pseudonyms by guessing
	}
	ids := rule.Person{Attributes: rule.Attributes{rule.EPPN: {c.EPPN}, rule.SubjectID: {c.SubjectID}}}.Identifiers()
	if len(ids) == 0 {
		return nil, ErrNoIdentifier
	}
	p, err := t.claimed(c)
	if c.IDP == "" { // a stranger's anchor needs their IdP, and the difference must not show
		p.Anchor = fmt.Sprintf("%q", ids)
	} else if err == nil && p.ID == 0 {
		p.Anchor, err = t.freeAnchor(c.IDP, ids)
	}
	if err != nil {
		return nil, err
	}
	return t.access(svc, p)
}

// claimed returns the person with the one account that all the identifiers fit, or the zero person.
func (t *tx) claimed(c Claim) (person, error) {
	claimed := map[string]string{rule.EPPN: rule.LowerID(c.EPPN), rule.SubjectID: rule.LowerID(c.SubjectID)}
	var p person
	var found AccountID
	fits := true
	read := func(scan func(...any) error) error {
		var known identifier
		err := scan(&known.AccountID, &known.Kind, &known.Value, &p.ID, &p.Anchor, &p.Suspended)
		fits = fits && (found == 0 || found == known.AccountID) && (claimed[known.Kind] == "" || claimed[known.Kind] == known.Value)
		found = known.AccountID
		return err
	}
	for kind, value := range claimed {
		if value == "" {
			continue
		}
		err := t.each(read, `SELECT a.id, known.kind, known.value, p.id, p.anchor, p.suspended FROM identifiers i
			JOIN identifiers known ON known.account_id = i.account_id JOIN accounts a ON a.id = i.account_id JOIN people p ON p.id = a.person_id
			WHERE i.kind = CAST($1 AS TEXT) AND i.value = CAST($2 AS TEXT) AND (CAST($3 AS TEXT) = '' OR i.idp = CAST($3 AS TEXT))`, kind, value, c.IDP)
		if err != nil || !fits {
			return person{}, err
		}
	}
	return p, nil
}
