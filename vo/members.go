package vo

import (
	"context"

	"gorm.io/gorm/clause"
)

// Role is a member's role in a group.
type Role string

// The roles.
const (
	Ordinary Role = "member"
	Admin    Role = "admin"
)

func (r Role) check() error {
	if r != Ordinary && r != Admin {
		return ErrBadRole
	}
	return nil
}

// Member is a person in a group.
type Member struct {
	Person
	Role    Role `json:"role"`
	Sponsor bool `json:"sponsor"`

	// What the actor may do, so that a page offers just that.
	Self          bool `json:"-"`
	MayRemove     bool `json:"-"`
	MayChangeRole bool `json:"-"`
}

// role is empty for someone who is no member.
func (t *tx) role(groupID int64, id PersonID) (Role, error) {
	m, err := one[membership](t.Where("group_id = ? AND person_id = ?", groupID, id), nil)
	return m.Role, err
}

func (t *tx) members(g standing) ([]Member, error) {
	rows, err := all[membership](t.Where("group_id = ?", g.ID).Order("role, created_at, person_id"))
	if err != nil {
		return nil, err
	}
	people, err := t.people(t.Model(&membership{}).Select("person_id").Where("group_id = ?", g.ID))
	if err != nil {
		return nil, err
	}
	members := make([]Member, len(rows))
	for i, row := range rows {
		other := Admin
		if row.Role == Admin {
			other = Ordinary
		}
		members[i] = Member{
			Person: people[row.PersonID], Role: row.Role, Sponsor: row.PersonID == g.sponsor, Self: row.PersonID == t.me.PersonID,
			MayRemove: t.mayChange(g, row.PersonID, "") == nil, MayChangeRole: t.mayChange(g, row.PersonID, other) == nil,
		}
		if !g.admin {
			members[i].EPPN = ""
		}
	}
	return members, nil
}

// mayChange says whether the actor may give a member a role; the empty role is removal.
func (t *tx) mayChange(g standing, id PersonID, role Role) error {
	switch {
	case g.sponsors, id == t.me.PersonID && role != Admin:
		return nil
	case !g.admin:
		return ErrForbidden
	// An admin can invite, and so widens who inherits the sponsor's rights. Once the sponsor
	// has left there are none, and the admins must be able to hand over among themselves.
	case id == g.sponsor, role == Admin && g.sponsorPresent:
		return ErrSponsor
	}
	return nil
}

// AddMember lets an operator add someone without an invitation. A member keeps their role,
// unless it is raised to admin.
func (s *Store) AddMember(ctx context.Context, actor Actor, slug string, id PersonID, role Role) error {
	if err := role.check(); err != nil {
		return err
	}
	return s.writeGroup(ctx, actor, slug, func(t *tx, g standing) error {
		if err := t.mustOperate(); err != nil {
			return err
		}
		if _, err := t.person(id); err != nil {
			return err
		}
		if err := t.join(g.ID, id, "member.add"); err != nil || role == Ordinary {
			return err
		}
		return t.changeMember(g, id, role)
	})
}

func (t *tx) join(groupID int64, id PersonID, action string) error {
	added := t.Clauses(clause.OnConflict{DoNothing: true}).Create(&membership{groupID, id, Ordinary, t.now})
	return t.auditChange(added, auditEntry{Action: action, GroupID: &groupID, PersonID: &id})
}

// RemoveMember removes a member: the actor, or anyone but the sponsor if the actor is an admin.
// When the sponsor leaves, the group carries nothing.
func (s *Store) RemoveMember(ctx context.Context, actor Actor, slug string, id PersonID) error {
	return s.writeGroup(ctx, actor, slug, func(t *tx, g standing) error { return t.changeMember(g, id, "") })
}

// SetRole changes a member's role. The sponsor names admins; any admin may step down.
func (s *Store) SetRole(ctx context.Context, actor Actor, slug string, id PersonID, role Role) error {
	if err := role.check(); err != nil {
		return err
	}
	return s.writeGroup(ctx, actor, slug, func(t *tx, g standing) error { return t.changeMember(g, id, role) })
}

func (t *tx) changeMember(g standing, id PersonID, role Role) error {
	if err := t.mayChange(g, id, role); err != nil {
		return err
	}
	old, err := t.role(g.ID, id)
	switch {
	case err != nil:
		return err
	case old == "":
		return ErrNotMember
	case old == role:
		return nil
	case old == Admin:
		if err := t.releaseAdmin(g, id); err != nil {
			return err
		}
	}
	concerned := change{GroupID: g.ID, PersonID: id}
	if id == g.sponsor {
		concerned.PersonID = 0 // the group may now carry nothing
	}
	if err := t.changed(concerned); err != nil {
		return err
	}
	row := t.Model(&membership{}).Where("group_id = ? AND person_id = ?", g.ID, id)
	entry := auditEntry{Action: "member.role", GroupID: &g.ID, PersonID: &id, Detail: string(role)}
	if role != "" {
		return t.auditChange(row.Update("role", role), entry)
	}
	entry.Action = either(id == t.me.PersonID, "member.leave", "member.remove")
	return t.auditChange(row.Delete(&membership{}), entry)
}

// releaseAdmin refuses to let the last admin who can act go. Another's unused invitations
// end with the role, or they would be a way back in.
func (t *tx) releaseAdmin(g standing, id PersonID) error {
	if _, err := one[membership](t.Joins("JOIN people p ON p.id = person_id AND NOT p.suspended").
		Where("group_id = ? AND role = ? AND person_id <> ?", g.ID, Admin, id), ErrLastAdmin); err != nil {
		return err
	}
	revoked := t.Where("group_id = ? AND created_by = ? AND accepted_by IS NULL", g.ID, id).Delete(&invitation{})
	return t.auditChange(revoked, auditEntry{Action: "invitation.revoke", GroupID: &g.ID, PersonID: &id, Detail: "all by this admin"})
}
