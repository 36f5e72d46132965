package vo

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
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
		if err := t.noteDetails(a); err != nil {
			return err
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
	anchor, earlier, err := t.freeAnchor(idp, ids)
	if err != nil {
		return 0, err
	}
	p := person{Anchor: anchor, CreatedAt: t.now}
	if err := t.Create(&p).Error; err != nil {
		return 0, err
	}
	// Deleting the account is no way out of a suspension.
	err = t.Model(&membership{}).Where("suspended AND person_id IN (SELECT id FROM people WHERE id = ? AND gone)", earlier).
		Select("person_id", "role").Updates(membership{PersonID: p.ID, Role: Ordinary}).Error
	if err != nil {
		return 0, err
	}
	return p.ID, t.audit(auditEntry{Action: "person.create", ActorID: &p.ID, PersonID: &p.ID, Detail: idp})
}

// freeAnchor returns what the pseudonyms of someone new derive from. It follows from an identifier
// that services see too, so that a first visit to the hub changes no pseudonym. It is never
// that of an earlier holder of the identifier, the last of whom it returns too.
func (t *tx) freeAnchor(idp string, ids []rule.Identifier) (_ string, earlier PersonID, _ error) {
	shared := slices.IndexFunc(ids, func(id rule.Identifier) bool { return id.Kind == rule.SubjectID || id.Kind == rule.EPPN })
	id := ids[max(shared, 0)]
	for generation := 0; ; generation++ {
		sum := sha256.Sum256(fmt.Appendf(nil, "%q %q %q %d", idp, id.Kind, id.Value, generation))
		anchor := hex.EncodeToString(sum[:])
		taken, err := one[person](t.Select("id").Where("anchor = ?", anchor), nil)
		if taken.ID == 0 || err != nil {
			return anchor, earlier, err
		}
		earlier = taken.ID
	}
}

// merge joins two accounts that have turned out to be one, since the IdP now presents the
// identifiers of both. The older survives, with its pseudonyms, and has everything that either had.
func (t *tx) merge(a, b account) (account, error) {
	keep, gone := either(a.ID < b.ID, a, b), either(a.ID < b.ID, b, a)
	if keep.PersonID = min(a.PersonID, b.PersonID); a.PersonID != b.PersonID {
		if err := t.mergePeople(keep.PersonID, max(a.PersonID, b.PersonID), "person.merge"); err != nil {
			return keep, err
		}
	}
	return keep, t.run(map[string]any{"keep": keep.ID, "gone": gone.ID},
		`UPDATE groups SET sponsor_account_id = @keep WHERE sponsor_account_id = @gone`,
		`UPDATE identifiers SET account_id = @keep WHERE account_id = @gone`,
		`UPDATE applications SET account_id = @keep WHERE account_id = @gone`,
		`DELETE FROM accounts WHERE id = @gone`)
}
