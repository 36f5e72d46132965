package vo

import (
	"cmp"
	"context"

	"gorm.io/gorm"
)

// Offer is what an invitation shows to the person who opens it.
type Offer struct {
	Slug        string
	Name        string
	Description string
	Sponsor     Person
	Role        Role
	Until       Day
	Rights      []Carriage // those that the group carries
	Member      bool       // the actor is one already, and the rest is empty but for Slug
}

// redeemable returns the invitation if the actor may use it, or is a member already.
func (t *tx) redeemable(secret string) (row invitation, g standing, member bool, err error) {
	if t.me.person() == nil {
		return row, g, false, ErrForbidden
	}
	if row, err = one[invitation](t.Where("secret_hash = ?", secretHash(secret)), ErrNoInvitation); err != nil {
		return row, g, false, err
	}
	f, err := t.oneGroup(ErrNoInvitation, "g.id = ?", row.GroupID)
	if err == nil {
		g, err = t.standingOf(f, t.me.PersonID, false)
	}
	if member = t.describeMembership(g.own).Active(); err != nil || member {
		return row, g, member, err
	}
	// Someone who was removed does not come back by the link that they came by.
	use, err := one[invitationUse](t.Where("invitation_id = ? AND person_id = ?", row.ID, t.me.PersonID), nil)
	founded, foundedErr := t.founded(row, f)
	switch err = cmp.Or(err, foundedErr); {
	case err != nil:
	case row.UsesLeft <= 0 || use.PersonID != 0:
		err = ErrInvitationUsed
	case !founded:
		err = ErrNoInvitation
	case t.describeInvitation(row).Expired:
		err = ErrInvitationExpired
	case g.barred:
		err = ErrBarred
	default:
		err = t.mustBeOpen(f)
	}
	return row, g, false, err
}

// ViewInvitation changes nothing, since mail scanners open links too.
func (s *Store) ViewInvitation(ctx context.Context, actor Actor, secret string) (Offer, error) {
	return view(ctx, s, actor, func(t *tx) (Offer, error) {
		row, g, member, err := t.redeemable(secret)
		if err != nil {
			return Offer{}, err
		}
		if member {
			return Offer{Slug: g.Slug, Member: true}, nil
		}
		about, err := one[group](t.Where("id = ?", g.ID), ErrNoInvitation)
		rights, rightsErr := t.carried(g.groupFacts)
		return Offer{g.Slug, g.Name, about.Description, g.sponsor(), row.Role, t.lastDay(row.EndsAt), rights, false}, cmp.Or(err, rightsErr)
	})
}

// AcceptInvitation makes the actor a member and returns the group's slug.
// For someone who is a member already, it leaves the invitation unused.
func (s *Store) AcceptInvitation(ctx context.Context, actor Actor, secret string) (slug string, err error) {
	err = s.write(ctx, actor, func(t *tx) error {
		row, g, member, err := t.redeemable(secret)
		if err != nil {
			return err
		}
		if slug = g.Slug; member {
			return nil
		}
		return cmp.Or(
			t.Model(&row).Update("uses_left", gorm.Expr("uses_left - 1")).Error,
			t.Create(&invitationUse{row.ID, t.me.PersonID}).Error,
			// Reminders need an address, and some institutions release none.
			t.Model(&person{}).Where("id = ? AND mail = ''", t.me.PersonID).Update("mail", row.Mail).Error,
			t.join(g.groupFacts, membership{PersonID: t.me.PersonID, Role: row.Role, EndsAt: row.EndsAt}, "member.join"))
	})
	return slug, err
}
