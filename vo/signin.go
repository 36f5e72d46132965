package vo

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"maps"
	"slices"

	"gorm.io/gorm/clause"

	"github.com/musubi/musubi/spguard/rule"
)

// SignIn records a sign-in at the hub, whose scopes the caller has checked. It recognises the
// person by any identifier that their IdP has presented, and replaces the account's attributes whole.
func (s *Store) SignIn(ctx context.Context, p rule.Person) (AccountID, error) {
	ids := p.Identifiers()
	if len(ids) == 0 || p.IDP == "" {
		return 0, ErrNoIdentifier
	}
	var a account
	err := s.write(ctx, Console(), func(t *tx) (err error) {
		if a, err = t.recognise(p.IDP, ids); err != nil {
			return err
		}
		if a.ID == 0 {
			if a.PersonID, err = t.newPerson(p.IDP, ids); err != nil {
				return err
			}
		}
		if a.ID != 0 && !maps.EqualFunc(a.Attributes, p.Attributes, slices.Equal) {
			if err := t.changedPerson(a.PersonID); err != nil {
				return err
			}
		}
		a.IDP, a.Attributes, a.SignedInAt = p.IDP, p.Attributes, t.now
		if err := t.Save(&a).Error; err != nil {
			return err
		}
		if name := p.Name(); name != "" {
			if err := t.Model(&person{}).Where("id = ?", a.PersonID).Update("name", name).Error; err != nil {
				return err
			}
		}
		return t.remember(a, ids)
	})
	return a.ID, err
}

// holder returns the account that has the identifier, or the zero account.
func (t *tx) holder(idp string, id rule.Identifier) (account, error) {
	return one[account](t.Joins("JOIN identifiers i ON i.account_id = accounts.id").
		Where("i.kind = ? AND i.value = ? AND i.idp = ?", id.Kind, id.Value, idp), nil)
}

// contradicts reports whether the account is known by another value of one of the kinds.
func (t *tx) contradicts(a account, ids []rule.Identifier, kinds ...string) (bool, error) {
	known, err := all[identifier](t.Where("account_id = ? AND kind IN ?", a.ID, kinds))
	return slices.ContainsFunc(known, func(k identifier) bool {
		return slices.ContainsFunc(ids, func(id rule.Identifier) bool { return id.Kind == k.Kind && id.Value != k.Value })
	}), err
}

// recognise returns the zero account for someone new.
func (t *tx) recognise(idp string, ids []rule.Identifier) (account, error) {
	var found account
	for _, id := range ids {
		candidate, err := t.holder(idp, id)
		if err != nil {
			return found, err
		}
		if candidate.ID == 0 || candidate.ID == found.ID {
			continue
		}
		// These two are never reassigned, so under another one this is someone else.
		lasting := []string{rule.SubjectID, rule.PairwiseID}
		if id.Kind == rule.SubjectID {
			lasting = lasting[:1]
		}
		reassigned, err := t.contradicts(candidate, ids, lasting...)
		switch {
		case err != nil:
			return found, err
		case reassigned:
		case found.ID == 0:
			found = candidate
		case id.Kind != rule.EPPN: // an ePPN may have passed from that account to this one
			if found, err = t.merge(found, candidate); err != nil {
				return found, err
			}
		}
	}
	return found, nil
}

func (t *tx) remember(a account, ids []rule.Identifier) error {
	for _, id := range ids {
		if id.Kind != rule.TargetedID {
			// A person has one at a time, and an ePPN that they no longer have may be given to someone else.
			if err := t.Where("account_id = ? AND kind = ?", a.ID, id.Kind).Delete(&identifier{}).Error; err != nil {
				return err
			}
		}
		if id.Kind == rule.EPPN {
			if err := t.Model(&appointment{}).Where("eppn = ? AND person_id IS NULL", id.Value).Update("person_id", a.PersonID).Error; err != nil {
				return err
			}
		}
		row := identifier{Kind: id.Kind, Value: id.Value, IDP: a.IDP, AccountID: a.ID}
		if err := t.Clauses(clause.OnConflict{UpdateAll: true}).Create(&row).Error; err != nil {
			return err
		}
	}
	return nil
}

func (t *tx) newPerson(idp string, ids []rule.Identifier) (PersonID, error) {
	anchor, err := t.freeAnchor(idp, ids)
	if err != nil {
		return 0, err
	}
	p := person{Anchor: anchor, CreatedAt: t.now}
	if err := t.Create(&p).Error; err != nil {
		return 0, err
	}
	return p.ID, t.audit(auditEntry{Action: "person.create", ActorID: &p.ID, PersonID: &p.ID, Detail: idp})
}

// freeAnchor returns what the pseudonyms of someone new derive from. It follows from an identifier
// that services see too, so that a first visit to the hub changes no pseudonym. It is never
// that of an earlier holder of the identifier.
func (t *tx) freeAnchor(idp string, ids []rule.Identifier) (string, error) {
	shared := slices.IndexFunc(ids, func(id rule.Identifier) bool { return id.Kind == rule.SubjectID || id.Kind == rule.EPPN })
	id := ids[max(shared, 0)]
	for generation := 0; ; generation++ {
		sum := sha256.Sum256(fmt.Appendf(nil, "%q %q %q %d", idp, id.Kind, id.Value, generation))
		anchor := hex.EncodeToString(sum[:])
		if taken, err := all[person](t.Select("id").Where("anchor = ?", anchor)); len(taken) == 0 || err != nil {
			return anchor, err
		}
	}
}

// merge joins two accounts that have turned out to be one, since the IdP now presents the
// identifiers of both. The older survives, with its pseudonyms, and has everything that either had.
func (t *tx) merge(a, b account) (account, error) {
	pair := []account{a, b}
	slices.SortFunc(pair, func(a, b account) int { return cmp.Compare(a.ID, b.ID) })
	keep, gone := pair[0], pair[1]
	if err := errors.Join(t.changedPerson(keep.PersonID), t.changedPerson(gone.PersonID)); err != nil {
		return keep, err
	}
	args := map[string]any{"keep": keep.PersonID, "gone": gone.PersonID, "keepAccount": keep.ID, "goneAccount": gone.ID}
	for _, statement := range []string{
		`UPDATE memberships SET role = 'admin' WHERE person_id = @keep
			AND group_id IN (SELECT group_id FROM memberships WHERE person_id = @gone AND role = 'admin')`,
		`DELETE FROM memberships WHERE person_id = @gone AND group_id IN (SELECT group_id FROM memberships WHERE person_id = @keep)`,
		`UPDATE memberships SET person_id = @keep WHERE person_id = @gone`,
		`UPDATE appointments SET person_id = @keep WHERE person_id = @gone`,
		`UPDATE invitations SET created_by = @keep WHERE created_by = @gone`,
		`UPDATE invitations SET accepted_by = @keep WHERE accepted_by = @gone`,
		`UPDATE people SET suspended = TRUE WHERE id = @keep AND (SELECT suspended FROM people WHERE id = @gone)`,
		`UPDATE factors SET person_id = @keep WHERE person_id = @gone`,
		`INSERT INTO protections SELECT @keep, always_ask, failures, locked_until, reset_at FROM protections WHERE person_id = @gone
			ON CONFLICT (person_id) DO UPDATE SET always_ask = protections.always_ask OR excluded.always_ask`,
		`UPDATE groups SET sponsor_account_id = @keepAccount WHERE sponsor_account_id = @goneAccount`,
		`UPDATE identifiers SET account_id = @keepAccount WHERE account_id = @goneAccount`,
		// The row in people stays, for the audit log and so that its anchor is never reused.
		`DELETE FROM accounts WHERE id = @goneAccount`,
	} {
		if err := t.Exec(statement, args).Error; err != nil {
			return keep, err
		}
	}
	return keep, t.audit(auditEntry{Action: "person.merge", ActorID: &keep.PersonID, PersonID: &gone.PersonID})
}
