package vo

import (
	"cmp"
	"context"
	"slices"
	"time"

	"gorm.io/gorm"
)

// audit records a change in the transaction that makes it.
func (t *tx) audit(entry auditEntry) error {
	entry.At, entry.ActorID = t.now, cmp.Or(entry.ActorID, t.me.person())
	return t.Create(&entry).Error
}

// auditChange records a statement's change, if it made one.
func (t *tx) auditChange(result *gorm.DB, entry auditEntry) error {
	if result.Error != nil || result.RowsAffected == 0 {
		return result.Error
	}
	return t.audit(entry)
}

func either(first bool, a, b string) string {
	if first {
		return a
	}
	return b
}

// Event is an entry of the audit log.
type Event struct {
	At      time.Time `json:"at"`
	Actor   *Person   `json:"actor"` // nil for the command line
	Action  string    `json:"action"`
	Group   string    `json:"group,omitempty"`
	Service string    `json:"service,omitempty"`
	Person  *Person   `json:"person,omitempty"`
	Detail  string    `json:"detail,omitempty"`
}

// AuditFilter selects events.
type AuditFilter struct {
	Group string // a slug; empty for all events, which only operators may read
	Last  int    // at most this many, the latest; zero for all
}

// Audit returns events, the oldest first. A group's admins may read its events.
func (s *Store) Audit(ctx context.Context, actor Actor, filter AuditFilter) ([]Event, error) {
	t, err := s.read(ctx, actor)
	if err != nil {
		return nil, err
	}
	query := t.Table("audit_entries e").Joins("LEFT JOIN groups g ON g.id = e.group_id").Order("e.id DESC").Limit(cmp.Or(filter.Last, -1))
	if filter.Group == "" {
		err = t.mustOperate()
	} else {
		var g standing
		if g, err = t.enter(filter.Group); err == nil && !g.admin {
			err = ErrForbidden
		}
		query = query.Where("e.group_id = ?", g.ID)
	}
	if err != nil {
		return nil, err
	}
	query = query.Session(&gorm.Session{})
	type row struct {
		Entry auditEntry `gorm:"embedded"`
		Slug  string
	}
	rows, err := all[row](query.Select("e.*, g.slug"))
	if err != nil {
		return nil, err
	}
	actors, err := t.people(query.Select("e.actor_id"))
	if err != nil {
		return nil, err
	}
	subjects, err := t.people(query.Select("e.person_id"))
	if err != nil {
		return nil, err
	}
	named := func(people map[PersonID]Person, id *PersonID) *Person {
		if id == nil {
			return nil
		}
		return new(people[*id])
	}
	events := make([]Event, 0, len(rows))
	for _, r := range slices.Backward(rows) {
		e := r.Entry
		events = append(events, Event{unix(e.At), named(actors, e.ActorID), e.Action, r.Slug, e.ServiceID, named(subjects, e.PersonID), e.Detail})
	}
	return events, nil
}
