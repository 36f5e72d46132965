package vo

import (
	"context"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/musubi/musubi/spguard/rule"
)

// Obstacle is why a right does not come through a group. It is empty when the right does.
type Obstacle string

// The obstacles. Where there are several, the first is given.
const (
	NotShareable    Obstacle = "not_shareable"
	OwnGroup        Obstacle = "own_group" // a sponsor inherits nothing from their own groups
	SponsorInactive Obstacle = "sponsor_inactive"
	SponsorLacks    Obstacle = "sponsor_lacks"
	Withheld        Obstacle = "withheld"
	Blocked         Obstacle = "blocked"
	SponsorStale    Obstacle = "sponsor_stale"
)

// groupFacts is all that decides what a group carries.
type groupFacts struct {
	ID   int64
	Slug string
	Name string

	SponsorID         PersonID
	SponsorName       string
	SponsorIDP        string
	SponsorAttributes rule.Attributes
	SponsorSignedInAt int64
	SponsorActive     bool

	Withheld []string // "service/right"
	Blocks   []string // service IDs
}

const (
	factColumns = `g.id, g.slug, g.name, p.id, p.name, a.idp, a.attributes, a.signed_in_at,
		NOT p.suspended AND EXISTS (SELECT 1 FROM memberships WHERE group_id = g.id AND person_id = p.id),
		(SELECT coalesce(string_agg(service_id || '/' || right_name, ' '), '') FROM withheld_rights WHERE group_id = g.id),
		(SELECT coalesce(string_agg(service_id, ' '), '') FROM blocks WHERE group_id = g.id)`
	factTables = `groups g JOIN accounts a ON a.id = g.sponsor_account_id JOIN people p ON p.id = a.person_id`
)

// scan reads factColumns and any after them. Every ticket does, so it is spared GORM's reflection.
func (f *groupFacts) scan(scan func(...any) error, more ...any) error {
	var attributes []byte
	var withheld, blocks string
	err := scan(append([]any{
		&f.ID, &f.Slug, &f.Name, &f.SponsorID, &f.SponsorName, &f.SponsorIDP, &attributes, &f.SponsorSignedInAt, &f.SponsorActive, &withheld, &blocks,
	}, more...)...)
	if err != nil {
		return err
	}
	f.Withheld, f.Blocks = strings.Fields(withheld), strings.Fields(blocks)
	return json.Unmarshal(attributes, &f.SponsorAttributes)
}

func (f groupFacts) sponsorAccount() account {
	return account{IDP: f.SponsorIDP, Attributes: f.SponsorAttributes}
}

func (f groupFacts) sponsor() Person {
	return describe(person{ID: f.SponsorID, Name: f.SponsorName}, f.sponsorAccount())
}

func (t *tx) factsOf(groupID int64) (f groupFacts, err error) {
	err = f.scan(t.Raw("SELECT "+factColumns+" FROM "+factTables+" WHERE g.id = ?", groupID).Row().Scan)
	return f, err
}

// carries is the one place that decides whether a group carries a right. It looks only at what the
// sponsor's institution said, so an inherited right is never passed on. until is when
// the sponsor's attributes become too old.
func (f groupFacts) carries(r right, now int64) (obstacle Obstacle, until int64) {
	until = f.SponsorSignedInAt + r.SponsorMaxAge + 1
	switch {
	case !r.Shareable:
		return NotShareable, 0
	case !f.SponsorActive:
		return SponsorInactive, 0
	case !r.Rule.Satisfied(f.sponsorAccount().asserted()):
		return SponsorLacks, 0
	case slices.Contains(f.Withheld, r.ServiceID+"/"+r.Name):
		return Withheld, 0
	case slices.Contains(f.Blocks, r.ServiceID):
		return Blocked, 0
	case now >= until:
		return SponsorStale, 0
	}
	return "", until
}

// Carriage is a right that a sponsor holds, and whether the group carries it.
type Carriage struct {
	Service  Service   `json:"service"`
	Right    Right     `json:"right"`
	Obstacle Obstacle  `json:"obstacle,omitempty"`
	Until    time.Time `json:"until,omitzero"` // unless the sponsor signs in again
}

// Carried reports whether members inherit the right.
func (c Carriage) Carried() bool { return c.Obstacle == "" }

// held returns every right that the sponsor's last attributes satisfy, by service.
func (t *tx) held(f groupFacts) ([]Carriage, error) {
	services, err := all[service](t.Omit("metadata").Order("lower(name), id"))
	if err != nil {
		return nil, err
	}
	rights, err := all[right](t.Order("name"))
	byService := map[string][]right{}
	for _, r := range rights {
		if r.Rule.Satisfied(f.sponsorAccount().asserted()) {
			byService[r.ServiceID] = append(byService[r.ServiceID], r)
		}
	}
	list := []Carriage{}
	for _, s := range services {
		for _, r := range byService[s.ID] {
			c := Carriage{Service: s.describe(), Right: r.describe()}
			var until int64
			if c.Obstacle, until = f.carries(r, t.now); c.Carried() {
				c.Until = unix(until)
			}
			list = append(list, c)
		}
	}
	return list, err
}

// shareable leaves out the sponsor's other rights, which are not the members' business.
func (t *tx) shareable(f groupFacts) ([]Carriage, error) {
	list, err := t.held(f)
	return slices.DeleteFunc(list, func(c Carriage) bool { return c.Obstacle == NotShareable }), err
}

// PreviewGroup returns the rights that the actor holds, and which of them a new group would carry.
func (s *Store) PreviewGroup(ctx context.Context, actor Actor) ([]Carriage, error) {
	t, err := s.read(ctx, actor)
	if err != nil {
		return nil, err
	}
	return t.held(groupFacts{SponsorIDP: t.me.IDP, SponsorAttributes: t.me.Attributes, SponsorSignedInAt: t.me.SignedInAt, SponsorActive: true})
}

// setRow adds or removes a row that is its own key.
func setRow[Row any](t *tx, row Row, present bool, key string, values ...any) *gorm.DB {
	if present {
		return t.Clauses(clause.OnConflict{DoNothing: true}).Create(&row)
	}
	return t.Where(key, values...).Delete(new(Row))
}

// SetWithheld lets the sponsor keep one right from a group, or share it again.
func (s *Store) SetWithheld(ctx context.Context, actor Actor, slug, serviceID, rightName string, withheld bool) error {
	return s.writeGroup(ctx, actor, slug, func(t *tx, g standing) error {
		if !g.sponsors {
			return ErrSponsor
		}
		if _, err := t.service(serviceID); err != nil {
			return err
		}
		if _, err := one[right](t.Where("service_id = ? AND name = ?", serviceID, rightName), ErrNoRight.about(rightName)); err != nil {
			return err
		}
		if err := t.changed(change{GroupID: g.ID}); err != nil {
			return err
		}
		changed := setRow(t, withheldRight{g.ID, serviceID, rightName}, withheld, "group_id = ? AND service_id = ? AND right_name = ?", g.ID, serviceID, rightName)
		return t.auditChange(changed, auditEntry{Action: either(withheld, "right.withhold", "right.share"), GroupID: &g.ID, ServiceID: serviceID, Detail: rightName})
	})
}

// SetBlocked lets a service's owner stop a group from carrying any of its rights, or allow it again.
func (s *Store) SetBlocked(ctx context.Context, actor Actor, serviceID, slug string, blocked bool) error {
	return s.write(ctx, actor, func(t *tx) error {
		if _, err := t.service(serviceID); err != nil {
			return err
		}
		if err := t.mustOwn(serviceID); err != nil {
			return err
		}
		g, err := one[group](t.Where("slug = ?", slug), ErrNoGroup.about(slug))
		if err != nil {
			return err
		}
		if err := t.changed(change{GroupID: g.ID}); err != nil {
			return err
		}
		changed := setRow(t, block{g.ID, serviceID}, blocked, "group_id = ? AND service_id = ?", g.ID, serviceID)
		return t.auditChange(changed, auditEntry{Action: either(blocked, "group.block", "group.unblock"), GroupID: &g.ID, ServiceID: serviceID})
	})
}
