package vo

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"gorm.io/gorm/clause"

	"github.com/musubi/musubi/spguard/rule"
)

// DefaultSponsorMaxAge is how long a sponsor's last sign-in counts, unless the right says otherwise.
const DefaultSponsorMaxAge = 90 * 24 * time.Hour

// SignInAt says where a service signs people in.
type SignInAt string

// The places.
const (
	AtInstitution SignInAt = "institution"
	AtHub         SignInAt = "hub"
)

// Service is a service registered at the hub.
type Service struct {
	ID       string   `json:"id"`
	Name     string   `json:"name"`
	EntityID string   `json:"entity_id"`
	URL      string   `json:"url"` // where people find it
	SignIn   SignInAt `json:"sign_in"`
	// Counts gives it an encrypted ID at each sign-in, and Support lets it ask for that of one of its users.
	Counts  bool `json:"counts,omitempty"`
	Support bool `json:"support,omitempty"`
	// For a service that signs in at the hub: a context that each sign-in must meet, and what it is told if the person agrees.
	Floor string   `json:"floor,omitempty"`
	Needs []Detail `json:"needs,omitempty"`
	// Metadata is kept unread. It is empty for a service in the federation's metadata.
	Metadata string `json:"-"`

	loaded *registered // spares [Store.AccessFor] a second look
}

func (s service) describe() Service {
	return Service{s.ID, s.Name, s.EntityID, s.URL, s.SignIn, s.Counts, s.Support, s.Floor, s.Needs, s.Metadata, nil}
}

// Right is something that a service offers.
type Right struct {
	Name          string            `json:"name"`
	Title         map[string]string `json:"title"` // by language
	Rule          rule.Rule         `json:"rule"`
	Shareable     bool              `json:"shareable"`
	SponsorMaxAge time.Duration     `json:"-"` // zero for the default
}

func (r right) describe() Right {
	return Right{r.Name, r.Title, r.Rule, r.Shareable, time.Duration(r.SponsorMaxAge) * time.Second}
}

// Registration is a service with all that its file says.
type Registration struct {
	Service
	Owners []string `json:"owners"` // ePPNs, pinned as operators are
	Groups []string `json:"groups"` // the slugs of the groups that it asks to connect
	Rights []Right  `json:"rights"`
}

var namePattern = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]{0,62}$`)

// CheckName reports why text cannot be a service's ID or a right's name. These go into entitlement URNs.
func CheckName(text string) error {
	if !namePattern.MatchString(text) {
		return fmt.Errorf("%q is not a name: use up to 63 ASCII letters, digits, dots, hyphens and underscores", text)
	}
	return nil
}

func (r Registration) check() error {
	errs := []error{CheckName(r.ID)}
	if r.EntityID == "" || r.SignIn != AtInstitution && r.SignIn != AtHub {
		errs = append(errs, errors.New("a service needs an entityID, and signs in at institution or hub"))
	}
	if r.SignIn != AtHub && (r.Floor != "" || len(r.Needs) > 0) {
		errs = append(errs, errors.New("a floor and needs are for a service that signs in at the hub"))
	}
	for _, detail := range r.Needs {
		errs = append(errs, detail.Check())
	}
	for _, right := range r.Rights {
		if err := errors.Join(CheckName(right.Name), right.Rule.Check()); err != nil {
			errs = append(errs, fmt.Errorf("right %s: %w", right.Name, err))
		}
	}
	return errors.Join(errs...)
}

// ApplyService lets an operator register a service, or replace the registration with its ID.
// Pseudonyms, and the agreement of groups that are still named, are kept.
func (s *Store) ApplyService(ctx context.Context, actor Actor, r Registration) error {
	r.SignIn = cmp.Or(r.SignIn, AtInstitution)
	if err := r.check(); err != nil {
		return err
	}
	return s.writeAsOperator(ctx, actor, func(t *tx) error {
		other, err := one[service](t.Where("entity_id = ? AND id <> ?", r.EntityID, r.ID), nil)
		if err != nil {
			return err
		}
		if other.ID != "" {
			return fmt.Errorf("%w: %s", ErrEntityTaken.about(r.EntityID), other.ID)
		}
		if err := t.noteMove(r.Service); err != nil {
			return err
		}
		row := service{r.ID, r.EntityID, cmp.Or(r.Name, r.ID), r.URL, r.Metadata, r.SignIn, rand.Text() + rand.Text(), r.Counts, r.Support, r.Floor, r.Needs}
		update := clause.OnConflict{
			Columns:   []clause.Column{{Name: "id"}},
			DoUpdates: clause.AssignmentColumns([]string{"entity_id", "name", "url", "metadata", "sign_in", "counts", "support", "floor", "needs"}),
		}
		if err := t.Clauses(update).Create(&row).Error; err != nil {
			return err
		}
		if err := t.changed(change{ServiceID: r.ID}); err != nil {
			return err
		}
		if err := t.replaceRights(r); err != nil {
			return err
		}
		if err := t.appoint(r.ID, r.Owners); err != nil {
			return err
		}
		return t.nameGroups(r.ID, r.Groups)
	})
}

// noteMove asks the groups again when another entity takes a service's place: they agreed to the first.
func (t *tx) noteMove(s Service) error {
	old, err := one[service](t.Where("id = ? AND entity_id <> ?", s.ID, s.EntityID), nil)
	if err != nil || old.ID == "" {
		return err
	}
	if err := t.Model(&connection{}).Where("service_id = ?", s.ID).Update("agreed", false).Error; err != nil {
		return err
	}
	return t.audit(auditEntry{Action: "service.move", ServiceID: s.ID, Detail: old.EntityID + " to " + s.EntityID})
}

func (t *tx) replaceRights(r Registration) error {
	if err := t.Where("service_id = ?", r.ID).Delete(&right{}).Error; err != nil {
		return err
	}
	var summary []string
	for _, offered := range r.Rights {
		if len(offered.Title) == 0 {
			offered.Title = map[string]string{"en": offered.Name}
		}
		maxAge := int64(cmp.Or(offered.SponsorMaxAge, DefaultSponsorMaxAge).Seconds())
		if err := t.Create(&right{r.ID, offered.Name, offered.Title, offered.Rule, offered.Shareable, maxAge}).Error; err != nil {
			return err
		}
		summary = append(summary, offered.Name+either(offered.Shareable, " (shareable): ", ": ")+offered.Rule.String())
	}
	return t.audit(auditEntry{Action: "service.apply", ServiceID: r.ID, Detail: strings.Join(summary, "; ")})
}

func (t *tx) service(id string) (service, error) {
	return one[service](t.Where("id = ?", id), ErrNoService.about(id))
}

// ServiceByEntityID returns the service with an entityID. Its name and URL are no secret.
func (s *Store) ServiceByEntityID(ctx context.Context, entityID string) (Service, error) {
	r, err := s.registered(ctx, "entity_id", entityID)
	if err != nil {
		return Service{}, err
	}
	found := r.describe()
	found.loaded = r
	return found, nil
}

// RightsFor returns a service's rights to that service, which the caller has authenticated.
func (s *Store) RightsFor(ctx context.Context, serviceID string) ([]Right, error) {
	r, err := s.registered(ctx, "id", serviceID)
	if err != nil {
		return nil, err
	}
	rights := make([]Right, len(r.rights))
	for i, row := range r.rights {
		rights[i] = row.describe()
	}
	return rights, nil
}

// Services lists every registration for an operator.
func (s *Store) Services(ctx context.Context, actor Actor) ([]Registration, error) {
	t, err := s.readAsOperator(ctx, actor)
	if err != nil {
		return nil, err
	}
	rows, err := all[service](t.Order("id"))
	list := make([]Registration, len(rows))
	for i, row := range rows {
		r := &list[i]
		var rightsErr error
		r.Service = row.describe()
		r.Rights, rightsErr = s.RightsFor(ctx, row.ID)
		err = errors.Join(err, rightsErr,
			t.Model(&appointment{}).Where("service_id = ?", row.ID).Pluck("eppn", &r.Owners).Error,
			t.Model(&group{}).Joins("JOIN connections c ON c.group_id = groups.id AND c.service_id = ?", row.ID).Pluck("slug", &r.Groups).Error)
		slices.Sort(r.Owners)
		slices.Sort(r.Groups)
	}
	return list, err
}
