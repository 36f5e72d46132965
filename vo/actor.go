package vo

import (
	"context"
	"slices"

	"gorm.io/gorm/clause"

	"github.com/musubi/musubi/spguard/rule"
)

// Actor is who asks for an operation. The zero Actor may do nothing.
type Actor struct {
	account AccountID
	console bool
}

// As is the person who signed in with the account.
func As(account AccountID) Actor { return Actor{account: account} }

// Console is the operator at the hub's command line, who can read the database anyway.
func Console() Actor { return Actor{console: true} }

// principal is an Actor as the database knows them now. The console has no account.
type principal struct {
	account
	operator bool
}

func (p principal) person() *PersonID {
	if p.PersonID == 0 {
		return nil
	}
	return &p.PersonID
}

// operators is the service ID under which operators are appointed.
const operators = ""

func (t *tx) identify(actor Actor) (err error) {
	if actor.console {
		t.me.operator = true
		return nil
	}
	if t.me.account, err = one[account](t.Where("id = ?", actor.account), ErrNoAccount); err != nil {
		return err
	}
	me, err := t.person(t.me.PersonID)
	if err != nil {
		return err
	}
	if me.Suspended {
		return ErrSuspended
	}
	t.me.operator, err = t.appointed(operators)
	return err
}

func (t *tx) appointed(serviceID string) (bool, error) {
	found, err := all[appointment](t.Where("service_id = ? AND person_id = ?", serviceID, t.me.PersonID))
	return len(found) > 0, err
}

func (t *tx) mustOperate() error {
	if !t.me.operator {
		return ErrForbidden
	}
	return nil
}

func (s *Store) readAsOperator(ctx context.Context, actor Actor) (*tx, error) {
	t, err := s.read(ctx, actor)
	if err != nil {
		return nil, err
	}
	return t, t.mustOperate()
}

func (s *Store) writeAsOperator(ctx context.Context, actor Actor, change func(*tx) error) error {
	return s.write(ctx, actor, func(t *tx) error {
		if err := t.mustOperate(); err != nil {
			return err
		}
		return change(t)
	})
}

func (t *tx) mustOwn(serviceID string) error {
	if owner, err := t.appointed(serviceID); owner || err != nil {
		return err
	}
	return t.mustOperate()
}

// standing is the actor's place in a group.
type standing struct {
	group
	role           Role // empty for an operator who is no member
	sponsor        PersonID
	sponsorPresent bool
	admin          bool // may invite, remove and connect
	sponsors       bool // may decide what the group carries and who its admins are
}

// enter returns a group to its members and to operators. A change locks the group's row,
// which puts all changes to one group in a line.
func (t *tx) enter(slug string) (standing, error) {
	query := t.Where("slug = ?", slug)
	if t.writing {
		query = query.Clauses(clause.Locking{Strength: clause.LockingStrengthUpdate})
	}
	g, err := one[group](query, ErrNoGroup.about(slug))
	if err != nil {
		return standing{}, err
	}
	sponsor, err := one[account](t.Where("id = ?", g.SponsorAccountID), ErrNoAccount)
	if err != nil {
		return standing{}, err
	}
	role, err := t.role(g.ID, t.me.PersonID)
	if err != nil {
		return standing{}, err
	}
	if role == "" && !t.me.operator {
		return standing{}, ErrNoGroup.about(slug)
	}
	sponsorRole, err := t.role(g.ID, sponsor.PersonID)
	return standing{
		group: g, role: role, sponsor: sponsor.PersonID, sponsorPresent: sponsorRole != "",
		admin:    role == Admin || t.me.operator,
		sponsors: sponsor.PersonID == t.me.PersonID || t.me.operator,
	}, err
}

// writeGroup runs a change to a group that the actor may see.
func (s *Store) writeGroup(ctx context.Context, actor Actor, slug string, change func(*tx, standing) error) error {
	return s.write(ctx, actor, func(t *tx) error {
		g, err := t.enter(slug)
		if err != nil {
			return err
		}
		return change(t, g)
	})
}

// writeAsAdmin runs a change that only the group's admins and operators may make.
func (s *Store) writeAsAdmin(ctx context.Context, actor Actor, slug string, change func(*tx, standing) error) error {
	return s.writeGroup(ctx, actor, slug, func(t *tx, g standing) error {
		if !g.admin {
			return ErrForbidden
		}
		return change(t, g)
	})
}

// SetOperators names the operators by ePPN. Each name is pinned to the person who first signs in
// with it, and stays so while it is listed, even if the institution gives it to someone else.
func (s *Store) SetOperators(ctx context.Context, actor Actor, eppns []string) error {
	return s.writeAsOperator(ctx, actor, func(t *tx) error {
		return t.appoint(operators, eppns)
	})
}

func (t *tx) appoint(serviceID string, eppns []string) error {
	existing, err := all[appointment](t.Where("service_id = ?", serviceID))
	if err != nil {
		return err
	}
	wanted := map[string]bool{}
	for _, eppn := range eppns {
		wanted[rule.LowerID(eppn)] = true
	}
	for _, old := range existing {
		if wanted[old.EPPN] {
			continue
		}
		if err := t.Where("service_id = ? AND eppn = ?", serviceID, old.EPPN).Delete(&appointment{}).Error; err != nil {
			return err
		}
		if err := t.audit(auditEntry{Action: "appointment.end", ServiceID: serviceID, PersonID: old.PersonID, Detail: old.EPPN}); err != nil {
			return err
		}
	}
	for eppn := range wanted {
		if slices.ContainsFunc(existing, func(a appointment) bool { return a.EPPN == eppn }) {
			continue
		}
		added := appointment{ServiceID: serviceID, EPPN: eppn}
		holders, err := t.accountsNamed(eppn)
		if err != nil {
			return err
		}
		if len(holders) > 0 {
			added.PersonID = &holders[0].PersonID
		}
		if err := t.Create(&added).Error; err != nil {
			return err
		}
		if err := t.audit(auditEntry{Action: "appointment.begin", ServiceID: serviceID, PersonID: added.PersonID, Detail: eppn}); err != nil {
			return err
		}
	}
	return nil
}
