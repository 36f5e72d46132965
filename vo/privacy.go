package vo

import (
	"cmp"
	"context"
	"errors"
	"time"
)

// forgetPerson keeps the row, for the audit log and so that its anchor is never used again.
const forgetPerson = `UPDATE people SET gone = TRUE, name = '', mail = '', language = '', name_key = '', contact_key = '' WHERE id = @gone`

// Data is all that the hub keeps about a person, but for the secrets of their second factors.
type Data struct {
	Person       Person           `json:"person"`
	Language     string           `json:"language"`
	Accounts     []Account        `json:"accounts"`
	Identifiers  []identifierData `json:"identifiers"`
	Memberships  []membershipData `json:"memberships"`
	Requests     []requestData    `json:"requests"`
	Consents     []consentData    `json:"consents"`
	Terms        []termsData      `json:"terms_accepted"`
	Factors      []Factor         `json:"second_factors"`
	Services     []string         `json:"services_owned"`
	Applications []Application    `json:"applications"`
	Events       []Event          `json:"events"` // by or about them; other people are left out
}

type (
	identifierData struct {
		IDP   string `json:"idp" gorm:"column:idp"`
		Kind  string `json:"kind"`
		Value string `json:"value"`
	}
	membershipData struct {
		Group string `json:"group"`
		Name  string `json:"name"`
		Membership
		Sponsor bool `json:"sponsor"`
	}
	requestData struct {
		Slug    string `json:"group"`
		Message string `json:"message"`
	}
	consentData struct {
		ServiceID string `json:"service"`
		Agreed    bool   `json:"agreed"`
	}
	termsData struct {
		Service  string    `json:"service"`
		Right    string    `json:"right"`
		Accepted time.Time `json:"accepted"`
	}
)

// MyData returns the actor's own.
func (s *Store) MyData(ctx context.Context, actor Actor) (*Data, error) {
	return view(ctx, s, actor, func(t *tx) (*Data, error) {
		id := t.me.PersonID
		d := &Data{Person: describe(t.me.self, t.me.account), Language: t.me.self.Language}
		var errs [6]error
		d.Accounts, errs[0] = t.accounts()
		groups, groupsErr := s.MyGroups(ctx, actor, Query{})
		d.Memberships = mapped(groups.Items, func(g GroupSummary) membershipData { return membershipData{g.Slug, g.Name, g.Mine, g.Sponsored} })
		accepted, termsErr := all[acceptance](t.Where("person_id = ?", id))
		d.Terms = mapped(accepted, func(a acceptance) termsData { return termsData{a.ServiceID, a.RightName, t.time(a.CreatedAt)} })
		protection, factorsErr := s.Protection(ctx, actor)
		d.Factors, errs[1], errs[2], errs[3] = protection.Factors, groupsErr, termsErr, factorsErr
		d.Applications, errs[4] = s.MyApplications(ctx, actor)
		events, err := t.events(AuditFilter{}, t.Where("e.actor_id = ? OR e.person_id = ?", id, id), func(_ auditEntry, p Person) Person {
			if p.ID != id {
				return Person{}
			}
			return p
		})
		d.Events, errs[5] = events.Items, err
		return d, cmp.Or(cmp.Or(errs[:]...),
			t.Table("identifiers i").Select("i.*").Joins("JOIN accounts a ON a.id = i.account_id").Where("a.person_id = ?", id).Find(&d.Identifiers).Error,
			t.Table("requests r").Select("g.slug, r.message").Joins("JOIN groups g ON g.id = r.group_id").Where("r.person_id = ?", id).Find(&d.Requests).Error,
			t.Table("consents c").Select("c.*").Joins("JOIN accounts a ON a.id = c.account_id").Where("a.person_id = ?", id).Find(&d.Consents).Error,
			t.Model(&appointment{}).Where("person_id = ? AND service_id <> ?", id, operators).Pluck("service_id", &d.Services).Error)
	})
}

// DeleteMe removes the actor from every group and forgets who they were. A group that has nobody else is archived.
// It refuses the last admin of any other, who must hand over or archive it first, and the last owner of a service.
// A suspension in a group stays, and passes to whoever next signs in with the identifier.
func (s *Store) DeleteMe(ctx context.Context, actor Actor, here Presence) error {
	return s.writeAsPerson(ctx, actor, func(t *tx) error {
		if err := cmp.Or(t.mustBeConfirmed(here), t.changedPerson(t.me.PersonID)); err != nil {
			return err
		}
		alone, err := one[appointment](t.Where(`person_id = ? AND service_id <> '' AND NOT EXISTS (
			SELECT 1 FROM appointments o WHERE o.service_id = appointments.service_id AND coalesce(o.person_id, 0) <> appointments.person_id)`, t.me.PersonID), nil)
		if err != nil || alone.ServiceID != "" {
			return cmp.Or(err, ErrLastOwner.about(alone.ServiceID))
		}
		// Subgroups come first, since leaving a parent leaves them too.
		groups, err := t.factsWhere("g.id IN (SELECT group_id FROM memberships WHERE person_id = ?) ORDER BY g.id DESC", t.me.PersonID)
		for _, g := range groups {
			if err == nil {
				err = t.leaveForGood(g)
			}
		}
		if err != nil {
			return err
		}
		const (
			accounts  = "(SELECT id FROM accounts WHERE person_id = @gone)"
			used      = "id IN (SELECT invitation_id FROM invitation_uses WHERE person_id = @gone)"
			addresses = "(SELECT mail FROM invitations WHERE mail <> '' AND " + used + " UNION SELECT mail FROM people WHERE mail <> '' AND id = @gone)"
		)
		return cmp.Or(t.run(map[string]any{"gone": t.me.PersonID},
			`UPDATE audit_entries SET detail = '' WHERE person_id = @gone OR action LIKE 'invitation.%' AND detail IN `+addresses,
			`DELETE FROM letters WHERE invitation_id IS NULL AND recipient IN `+addresses,
			`UPDATE invitations SET mail = '', note = '', note_key = '' WHERE uses_left = 0 AND `+used,
			`DELETE FROM invitations WHERE created_by = @gone AND uses_left > 0`,
			`DELETE FROM identifiers WHERE account_id IN `+accounts,
			`DELETE FROM consents WHERE account_id IN `+accounts,
			`DELETE FROM applications WHERE account_id IN `+accounts,
			`DELETE FROM accounts WHERE person_id = @gone AND id NOT IN (SELECT sponsor_account_id FROM groups)`,
			`UPDATE accounts SET idp = '', attributes = '{}', signed_in_at = 0 WHERE person_id = @gone`,
			// An operator's name stays pinned, since the configuration would give it to the next who has the ePPN.
			`DELETE FROM appointments WHERE person_id = @gone AND service_id <> ''`,
			`DELETE FROM requests WHERE person_id = @gone`, `DELETE FROM acceptances WHERE person_id = @gone`,
			`DELETE FROM factors WHERE person_id = @gone`, `DELETE FROM protections WHERE person_id = @gone`,
			forgetPerson), t.audit(auditEntry{Action: "person.delete", PersonID: t.me.person()}))
	})
}

func (t *tx) leaveForGood(g *groupFacts) error {
	if g.parent == nil {
		tree, err := t.idsDownwards(g.ID, false)
		if err != nil {
			return err
		}
		other, err := one[membership](t.Where("group_id IN ? AND person_id <> ?", tree, t.me.PersonID), nil)
		if err == nil && other.PersonID == 0 {
			g.Archived, err = true, t.setGroupFlag(g.ID, "archived", true, "group.archive")
		}
		if err != nil {
			return err
		}
	}
	if err := t.remove(g, t.me.PersonID, true); !errors.Is(err, ErrNotMember) {
		return err
	}
	return nil // all that is left is suspended
}
