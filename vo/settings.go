package vo

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
)

// Joining says who may become a member.
type Joining string

// The ways to join. An invitation works with each.
const (
	ByInvitation Joining = "invitation"
	OnRequest    Joining = "request"
	Anyone       Joining = "open" // such a group carries a right only once the service approves
)

// Settings are what a group's admins choose.
type Settings struct {
	Name        string  `json:"name"`
	Description string  `json:"description"`
	Joining     Joining `json:"joining"`
	Listed      bool    `json:"listed"`
	Until       Day     `json:"until,omitempty"`
}

func (t *tx) settings(g group) Settings {
	return Settings{g.Name, g.Description, g.Joining, g.Listed, t.lastDay(g.EndsAt)}
}

// settle checks the settings and puts them into the row.
func (t *tx) settle(g *group, s Settings) (err error) {
	g.Name, g.Description = strings.TrimSpace(s.Name), strings.TrimSpace(strings.ReplaceAll(s.Description, "\r\n", "\n"))
	g.Joining, g.Listed = cmp.Or(s.Joining, ByInvitation), s.Listed
	switch {
	case g.Name == "" || !isLine(g.Name):
		return ErrBadName
	case !isText(g.Description):
		return ErrBadText
	case !slices.Contains([]Joining{ByInvitation, OnRequest, Anyone}, g.Joining):
		return ErrBadChoice
	}
	g.NameKey = fold(g.Name, g.Slug, g.Description)
	g.EndsAt, err = t.endOf(s.Until, g.EndsAt)
	return err
}

// SetSettings lets an admin change them. A later end renews a group, also one that has ended.
func (s *Store) SetSettings(ctx context.Context, actor Actor, slug string, settings Settings) error {
	return s.writeAsAdmin(ctx, actor, slug, func(t *tx, g standing) error {
		row, err := one[group](t.Where("id = ?", g.ID), ErrNoGroup)
		if err != nil {
			return err
		}
		old := t.settings(row)
		if err := t.settle(&row, settings); err != nil || t.settings(row) == old {
			return err
		}
		if err := t.changed(change{GroupID: g.ID}); err != nil {
			return err
		}
		detail := fmt.Sprintf("%s; joining=%s listed=%v until=%s", row.Name, row.Joining, row.Listed, cmp.Or(t.lastDay(row.EndsAt), "-"))
		return t.auditChange(t.Save(&row), auditEntry{Action: "group.settings", GroupID: &g.ID, Detail: detail})
	})
}

// SetArchived lets an admin put a group and its subgroups to rest, or restore them. Services hear nothing
// of an archived group. It keeps its members, its history and its slug.
func (s *Store) SetArchived(ctx context.Context, actor Actor, slug string, archived bool) error {
	return s.writeAsAdmin(ctx, actor, slug, func(t *tx, g standing) error {
		return t.setGroupFlag(g.ID, "archived", archived, either(archived, "group.archive", "group.unarchive"))
	})
}

// SetGroupSuspended is like archiving, but only an operator can begin or end it.
func (s *Store) SetGroupSuspended(ctx context.Context, actor Actor, slug string, suspended bool) error {
	return s.writeAsOperator(ctx, actor, func(t *tx) error {
		g, err := t.groupBySlug(slug)
		if err != nil {
			return err
		}
		return t.setGroupFlag(g.ID, "suspended", suspended, either(suspended, "group.suspend", "group.restore"))
	})
}

func (t *tx) setGroupFlag(id int64, column string, on bool, action string) error {
	if err := t.changed(change{GroupID: id}); err != nil {
		return err
	}
	return t.auditChange(t.Model(&group{}).Where("id = ? AND "+column+" <> ?", id, on).Update(column, on), auditEntry{Action: action, GroupID: &id})
}
