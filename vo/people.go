package vo

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/musubi/musubi/spguard/rule"
)

// PersonID identifies a person in this database. Services never see it.
type PersonID int64

// AccountID identifies a person's account at one institution.
type AccountID int64

// Person is someone who has signed in at the hub.
type Person struct {
	ID   PersonID `json:"id"`
	Name string   `json:"name"`           // may be empty
	EPPN string   `json:"eppn,omitempty"` // as last released; shown to admins and operators only
	Org  string   `json:"org"`            // a scope, or else the IdP's entityID
}

// String names the person as the command line does.
func (p Person) String() string {
	return cmp.Or(p.EPPN, p.Name, fmt.Sprintf("person %d of %s", p.ID, p.Org))
}

func describe(p person, a account) Person {
	return Person{ID: p.ID, Name: p.Name, EPPN: a.Attributes.First(rule.EPPN), Org: append(a.asserted().Orgs(), a.IDP)[0]}
}

func (t *tx) person(id PersonID) (person, error) {
	return one[person](t.Where("id = ?", id), ErrNoPerson)
}

// people describes those whose IDs a subquery or a list gives.
func (t *tx) people(ids any) (map[PersonID]Person, error) {
	people, err := all[person](t.Where("id IN (?)", ids))
	if err != nil {
		return nil, err
	}
	accounts, err := all[account](t.Where("person_id IN (?)", ids).Order("signed_in_at"))
	if err != nil {
		return nil, err
	}
	latest := map[PersonID]account{}
	for _, a := range accounts {
		latest[a.PersonID] = a
	}
	described := make(map[PersonID]Person, len(people))
	for _, p := range people {
		described[p.ID] = describe(p, latest[p.ID])
	}
	return described, nil
}

// accountsNamed returns the accounts that have an ePPN, the oldest first. IdPs may share a scope.
func (t *tx) accountsNamed(eppn string) ([]account, error) {
	return all[account](t.Joins("JOIN identifiers i ON i.account_id = accounts.id").
		Where("i.kind = ? AND i.value = ?", rule.EPPN, rule.LowerID(eppn)).Order("accounts.id"))
}

// Account is a person's account with what its institution last said.
type Account struct {
	ID         AccountID   `json:"-"`
	Person     Person      `json:"person"`
	Asserted   rule.Person `json:"asserted"`
	SignedInAt time.Time   `json:"signed_in_at,omitzero"`
}

// FindAccount lets an operator look someone up by ePPN. Where several IdPs have used
// one ePPN, the name is "ePPN!entityID".
func (s *Store) FindAccount(ctx context.Context, actor Actor, name string) (Account, error) {
	t, err := s.readAsOperator(ctx, actor)
	if err != nil {
		return Account{}, err
	}
	local, rest, _ := strings.Cut(name, "@")
	scope, idp, _ := strings.Cut(rest, "!")
	accounts, err := t.accountsNamed(local + "@" + scope)
	if err != nil {
		return Account{}, err
	}
	accounts = slices.DeleteFunc(accounts, func(a account) bool { return idp != "" && a.IDP != idp })
	if len(accounts) == 0 {
		return Account{}, ErrNoPerson.about(name)
	}
	a := accounts[0]
	if len(accounts) > 1 {
		return Account{}, fmt.Errorf("%w; write '%s!%s' or '%[2]s!%[4]s'", ErrAmbiguous.about(name), name, a.IDP, accounts[1].IDP)
	}
	p, err := t.person(a.PersonID)
	return Account{a.ID, describe(p, a), a.asserted(), unix(a.SignedInAt)}, err
}

func unix(seconds int64) time.Time { return time.Unix(seconds, 0).UTC() }

// SetSuspended lets an operator suspend or restore a person. While suspended, a person
// can do nothing at the hub and inherits nothing, and the groups they sponsor carry nothing.
func (s *Store) SetSuspended(ctx context.Context, actor Actor, id PersonID, suspended bool) error {
	return s.writeAsOperator(ctx, actor, func(t *tx) error {
		if _, err := t.person(id); err != nil {
			return err
		}
		if err := t.changedPerson(id); err != nil {
			return err
		}
		changed := t.Model(&person{}).Where("id = ? AND suspended <> ?", id, suspended).Update("suspended", suspended)
		return t.auditChange(changed, auditEntry{Action: either(suspended, "person.suspend", "person.restore"), PersonID: &id})
	})
}
