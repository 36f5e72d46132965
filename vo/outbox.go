package vo

import (
	"context"
	"crypto/rand"
	"errors"
	"strings"
	"time"

	"gorm.io/gorm"
)

const (
	// lease is how long a letter is left to the hub that took it. It is far longer than sending may take.
	lease         = 10 * time.Minute
	firstRetry    = 30 * time.Second
	longestRetry  = time.Hour
	letterGivenUp = 4 * 24 * time.Hour
)

// LetterKind says what a mail is about.
type LetterKind string

// The kinds of mail.
const (
	InvitationLetter    LetterKind = "invitation"
	RequestLetter       LetterKind = "request"
	RenewalLetter       LetterKind = "renewal"
	ApprovedLetter      LetterKind = "approved"
	DeclinedLetter      LetterKind = "declined"
	HandoverLetter      LetterKind = "handover"
	MembershipEndLetter LetterKind = "membership_end"
	GroupEndLetter      LetterKind = "group_end"
	SponsorLetter       LetterKind = "sponsor"
	ApprovalLetter      LetterKind = "approval"
	ApplicationLetter   LetterKind = "application"
	DecisionLetter      LetterKind = "decision"
)

// Letter is a mail, before it is put into words. Its texts are users' own.
type Letter struct {
	ID       string     `json:"id"` // the same at each attempt
	Kind     LetterKind `json:"kind"`
	To       string     `json:"-"`
	Language string     `json:"language,omitempty"` // empty if it is not known

	Person    string `json:"person,omitempty"` // who caused it
	Org       string `json:"org,omitempty"`
	Group     string `json:"group,omitempty"`
	Slug      string `json:"slug,omitempty"`
	Service   string `json:"service,omitempty"`
	ServiceID string `json:"service_id,omitempty"`
	Right     string `json:"right,omitempty"`
	Day       Day    `json:"day,omitempty"`
	Secret    string `json:"secret,omitempty"` // of an invitation
}

// Mails reports whether the hub has a mail server.
func (s *Store) Mails() bool { return s.mails }

func (t *tx) letter(kind LetterKind, g *groupFacts) Letter {
	from := describe(t.me.self, t.me.account)
	if t.me.PersonID == 0 {
		from = g.sponsor()
	}
	return Letter{Kind: kind, Group: g.Name, Slug: g.Slug, Person: from.Name, Org: from.Org}
}

func (t *tx) outgoing(l Letter, invitation *InvitationID) letter {
	l.ID = strings.ToLower(rand.Text())
	return letter{InvitationID: invitation, Recipient: l.To, Content: l, DueAt: t.now, CreatedAt: t.now}
}

// post puts a letter into the outbox for each of the people, whose IDs a subquery or a list gives. It is sent only if the transaction commits.
func (t *tx) post(l Letter, people any) error {
	if !t.store.mails {
		return nil
	}
	readers, err := all[person](t.Where("id IN (?) AND id <> ? AND mail <> '' AND NOT suspended", people, t.me.PersonID))
	if err != nil || len(readers) == 0 {
		return err
	}
	return t.Create(new(mapped(readers, func(p person) letter {
		l.To, l.Language = p.Mail, p.Language
		return t.outgoing(l, nil)
	}))).Error
}

func (t *tx) admins(g *groupFacts) *gorm.DB {
	return t.Table("memberships m").Select("m.person_id").Where("m.group_id IN ? AND m.role = ?", g.idsUpwards(), Admin).Where(activeMembership, t.now)
}

func (t *tx) appointees(serviceID string) *gorm.DB {
	return t.Model(&appointment{}).Select("person_id").Where("service_id = ?", serviceID)
}

// ErrUndeliverable is for a sender to wrap when trying again would not help.
var ErrUndeliverable = errors.New("the mail server refuses it for good")

// Deliver gives send the letters that are due, until none is or one fails. One that fails is tried again later, for four days.
// Of several hubs, one gets each letter; it goes out twice only if that hub dies between sending it and noting so.
func (s *Store) Deliver(ctx context.Context, send func(context.Context, Letter) error) error {
	for ctx.Err() == nil {
		now := s.now().Unix()
		row, err := one[letter](s.reader(ctx).Where("due_at BETWEEN 1 AND ?", now).Order("due_at, id"), nil)
		if err != nil || row.ID == 0 {
			return err
		}
		taken := s.reader(ctx).Model(&letter{}).Where("id = ? AND attempts = ?", row.ID, row.Attempts).
			Updates(letter{Attempts: row.Attempts + 1, DueAt: now + seconds(lease)})
		if taken.Error != nil {
			return taken.Error
		}
		if taken.RowsAffected == 0 {
			continue
		}
		row.Content.To = row.Recipient
		failure := send(context.WithoutCancel(ctx), row.Content) // one that is broken off might arrive twice
		if failure == nil {
			err = s.reader(ctx).Delete(&row).Error
		} else {
			row.DueAt, row.Problem = now+seconds(min(firstRetry<<min(row.Attempts, 10), longestRetry)), madeStorable(failure.Error())
			if errors.Is(failure, ErrUndeliverable) || now > row.CreatedAt+seconds(letterGivenUp) {
				row.DueAt, row.Content.Secret = 0, ""
			}
			err = s.reader(ctx).Select("due_at", "problem", "content").Updates(&row).Error
		}
		if err != nil || failure != nil {
			return errors.Join(failure, err)
		}
	}
	return nil
}
