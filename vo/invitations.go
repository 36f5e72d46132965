package vo

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"strings"
	"time"
)

const invitationLifetime = 14 * 24 * time.Hour

// InvitationID identifies an invitation to its group's admins. It lets nobody join.
type InvitationID int64

// Invitation is a link that lets one person join a group.
type Invitation struct {
	ID      InvitationID `json:"id"`
	Note    string       `json:"note"` // whom it is for, in the admin's words
	Expires time.Time    `json:"expires"`
	Expired bool         `json:"expired"`
	// Secret goes into the link. Only its hash is kept, so it is returned just once.
	Secret string `json:"-"`
}

func secretHash(secret string) string {
	sum := sha256.Sum256([]byte(secret))
	return hex.EncodeToString(sum[:])
}

func (t *tx) describeInvitation(row invitation) Invitation {
	return Invitation{ID: row.ID, Note: row.Note, Expires: unix(row.ExpiresAt), Expired: t.now >= row.ExpiresAt}
}

func (t *tx) unusedInvitations(groupID int64) ([]Invitation, error) {
	rows, err := all[invitation](t.Where("group_id = ? AND accepted_by IS NULL", groupID).Order("id DESC"))
	list := make([]Invitation, len(rows))
	for i, row := range rows {
		list[i] = t.describeInvitation(row)
	}
	return list, err
}

// issue saves the invitation with a new secret and a new expiry.
func (t *tx) issue(row invitation, action string) (Invitation, error) {
	secret := strings.ToLower(rand.Text())
	row.SecretHash, row.CreatedBy, row.ExpiresAt = secretHash(secret), t.me.person(), t.now+int64(invitationLifetime.Seconds())
	if err := t.Save(&row).Error; err != nil {
		return Invitation{}, err
	}
	issued := t.describeInvitation(row)
	issued.Secret = secret
	return issued, t.audit(auditEntry{Action: action, GroupID: &row.GroupID, Detail: row.Note})
}

// Invite lets an admin make an invitation, which works once and for 14 days.
func (s *Store) Invite(ctx context.Context, actor Actor, slug, note string) (issued Invitation, err error) {
	err = s.writeAsAdmin(ctx, actor, slug, func(t *tx, g standing) (err error) {
		if note = strings.TrimSpace(note); !isLine(note) {
			return ErrBadNote
		}
		issued, err = t.issue(invitation{GroupID: g.ID, Note: note}, "invitation.create")
		return err
	})
	return issued, err
}

func (t *tx) unusedInvitation(g standing, id InvitationID) (invitation, error) {
	return one[invitation](t.Where("id = ? AND group_id = ? AND accepted_by IS NULL", id, g.ID), ErrNoInvitation)
}

// RenewInvitation replaces the link of an unused invitation, expired or not, so that it can be sent again.
func (s *Store) RenewInvitation(ctx context.Context, actor Actor, slug string, id InvitationID) (issued Invitation, err error) {
	err = s.writeAsAdmin(ctx, actor, slug, func(t *tx, g standing) error {
		row, err := t.unusedInvitation(g, id)
		if err == nil {
			issued, err = t.issue(row, "invitation.renew")
		}
		return err
	})
	return issued, err
}

// RevokeInvitation ends an unused invitation.
func (s *Store) RevokeInvitation(ctx context.Context, actor Actor, slug string, id InvitationID) error {
	return s.writeAsAdmin(ctx, actor, slug, func(t *tx, g standing) error {
		row, err := t.unusedInvitation(g, id)
		if err != nil {
			return err
		}
		return t.auditChange(t.Delete(&row), auditEntry{Action: "invitation.revoke", GroupID: &g.ID, Detail: row.Note})
	})
}

// Offer is what an invitation shows to the person who opens it.
type Offer struct {
	Slug    string
	Name    string
	Sponsor Person
	Rights  []Carriage // those that the group carries
	Member  bool       // the actor is one already, and the rest is empty but for Slug
}

// redeemable returns the invitation if the actor may use it, or is a member already.
func (t *tx) redeemable(secret string) (row invitation, facts groupFacts, member bool, err error) {
	if t.me.person() == nil {
		return row, facts, false, ErrForbidden
	}
	if row, err = one[invitation](t.Where("secret_hash = ?", secretHash(secret)).
		Where("accepted_by IS NOT NULL OR NOT EXISTS (SELECT 1 FROM people WHERE id = created_by AND suspended)"), ErrNoInvitation); err != nil {
		return row, facts, false, err
	}
	if facts, err = t.factsOf(row.GroupID); err != nil {
		return row, facts, false, err
	}
	role, err := t.role(row.GroupID, t.me.PersonID)
	switch {
	case err != nil || role != "":
	case row.AcceptedBy != nil:
		err = ErrInvitationUsed
	case t.now >= row.ExpiresAt:
		err = ErrInvitationExpired
	}
	return row, facts, role != "", err
}

// ViewInvitation changes nothing, since mail scanners open links too.
func (s *Store) ViewInvitation(ctx context.Context, actor Actor, secret string) (Offer, error) {
	t, err := s.read(ctx, actor)
	if err != nil {
		return Offer{}, err
	}
	_, facts, member, err := t.redeemable(secret)
	if err != nil {
		return Offer{}, err
	}
	if member {
		return Offer{Slug: facts.Slug, Member: true}, nil
	}
	offer := Offer{Slug: facts.Slug, Name: facts.Name, Sponsor: facts.sponsor()}
	offer.Sponsor.EPPN = ""
	rights, err := t.shareable(facts)
	for _, right := range rights {
		if right.Carried() {
			offer.Rights = append(offer.Rights, right)
		}
	}
	return offer, err
}

// AcceptInvitation makes the actor a member and returns the group's slug.
// For someone who is a member already, it leaves the invitation unused.
func (s *Store) AcceptInvitation(ctx context.Context, actor Actor, secret string) (slug string, err error) {
	err = s.write(ctx, actor, func(t *tx) error {
		row, facts, member, err := t.redeemable(secret)
		if err != nil {
			return err
		}
		if slug = facts.Slug; member {
			return nil
		}
		used := t.Model(&invitation{}).Where("secret_hash = ? AND accepted_by IS NULL", row.SecretHash).Update("accepted_by", t.me.PersonID)
		if used.Error != nil {
			return used.Error
		}
		if used.RowsAffected == 0 {
			return ErrInvitationUsed
		}
		return t.join(row.GroupID, t.me.PersonID, "member.join")
	})
	return slug, err
}
