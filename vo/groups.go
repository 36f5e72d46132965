package vo

import (
	"cmp"
	"context"
	"crypto/rand"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
	"gorm.io/gorm/clause"
)

const maxLine = 100

var (
	slugPattern = regexp.MustCompile(`^[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?$`)
	slugWords   = regexp.MustCompile(`[a-z0-9]+`)
)

func isLine(text string) bool {
	return utf8.ValidString(text) && utf8.RuneCountInString(text) <= maxLine && !strings.ContainsFunc(text, unicode.IsControl)
}

// NewGroup describes a group to create.
type NewGroup struct {
	Name string
	// Slug is how services know the group. It never changes. The default is made from the name.
	Slug string
	// Sponsor defaults to the actor. Only an operator may name someone else.
	Sponsor AccountID
}

// CreateGroup makes a group whose sponsor is its first admin, and returns its slug.
func (s *Store) CreateGroup(ctx context.Context, actor Actor, n NewGroup) (string, error) {
	g := group{Name: strings.TrimSpace(n.Name), Slug: strings.TrimSpace(n.Slug)}
	if g.Slug != "" && !slugPattern.MatchString(g.Slug) {
		return "", ErrBadSlug.about(g.Slug)
	}
	if g.Name == "" || !isLine(g.Name) {
		return "", ErrBadName
	}
	err := s.write(ctx, actor, func(t *tx) error {
		g.SponsorAccountID, g.CreatedAt = cmp.Or(n.Sponsor, t.me.ID), t.now
		if g.SponsorAccountID != t.me.ID && !t.me.operator {
			return ErrForbidden
		}
		sponsor, err := one[account](t.Where("id = ?", g.SponsorAccountID), ErrNoAccount)
		if err != nil {
			return err
		}
		if err := t.insertGroup(&g); err != nil {
			return err
		}
		if err := t.Create(&membership{g.ID, sponsor.PersonID, Admin, t.now}).Error; err != nil {
			return err
		}
		return t.audit(auditEntry{Action: "group.create", GroupID: &g.ID, PersonID: &sponsor.PersonID, Detail: g.Name})
	})
	if err != nil {
		return "", err
	}
	return g.Slug, nil
}

func (t *tx) insertGroup(g *group) error {
	candidates := []string{g.Slug}
	if g.Slug == "" {
		candidates = slugsFor(g.Name)
	}
	for _, g.Slug = range candidates {
		if result := t.Clauses(clause.OnConflict{DoNothing: true}).Create(g); result.Error != nil || result.RowsAffected > 0 {
			return result.Error
		}
	}
	return ErrSlugTaken.about(g.Slug)
}

// slugsFor returns the name's Latin letters as a slug, then the same with a random ending.
func slugsFor(name string) []string {
	plain := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(name))
	base := strings.Join(slugWords.FindAllString(plain, -1), "-")
	base = strings.TrimSuffix(base[:min(len(base), 40)], "-")
	unique := cmp.Or(base, "group") + "-" + strings.ToLower(rand.Text()[:6])
	if len(base) < 3 {
		return []string{unique}
	}
	return []string{base, unique}
}

// GroupSummary is a line in a list of groups.
type GroupSummary struct {
	Slug      string `json:"slug"`
	Name      string `json:"name"`
	Members   int    `json:"members"`
	Role      Role   `json:"-"` // the actor's
	Sponsored bool   `json:"-"` // by the actor
	Requests  int    `json:"-"` // connections that await agreement
}

// MyGroups lists the groups that the actor is a member of, by name.
func (s *Store) MyGroups(ctx context.Context, actor Actor) ([]GroupSummary, error) {
	t, err := s.read(ctx, actor)
	if err != nil {
		return nil, err
	}
	return t.summaries("JOIN")
}

// AllGroups lists every group for an operator.
func (s *Store) AllGroups(ctx context.Context, actor Actor) ([]GroupSummary, error) {
	t, err := s.readAsOperator(ctx, actor)
	if err != nil {
		return nil, err
	}
	return t.summaries("LEFT JOIN")
}

func (t *tx) summaries(join string) ([]GroupSummary, error) {
	return all[GroupSummary](t.Table("groups g").
		Select(`g.slug, g.name, m.role, a.person_id = ? AS sponsored,
			(SELECT count(*) FROM memberships WHERE group_id = g.id) AS members,
			(SELECT count(*) FROM connections WHERE group_id = g.id AND NOT agreed) AS requests`, t.me.PersonID).
		Joins("JOIN accounts a ON a.id = g.sponsor_account_id").
		Joins(join+" memberships m ON m.group_id = g.id AND m.person_id = ?", t.me.PersonID).
		Order("lower(g.name), g.slug"))
}

// Group is a group as one actor may see it.
type Group struct {
	Slug          string       `json:"slug"`
	Name          string       `json:"name"`
	Sponsor       Person       `json:"sponsor"`
	SponsorActive bool         `json:"sponsor_active"` // still a member, and not suspended
	Rights        []Carriage   `json:"rights"`         // the shareable ones that the sponsor holds
	Members       []Member     `json:"members"`
	Connections   []Connection `json:"connections"`
	Invitations   []Invitation `json:"invitations"` // the unused ones; for admins only

	// What the actor may do, so that a page offers just that.
	MayAdminister bool `json:"-"`
	MayWithhold   bool `json:"-"`
}

// Group returns a group to its members and to operators.
func (s *Store) Group(ctx context.Context, actor Actor, slug string) (*Group, error) {
	t, err := s.read(ctx, actor)
	if err != nil {
		return nil, err
	}
	g, err := t.enter(slug)
	if err != nil {
		return nil, err
	}
	view := &Group{Slug: g.Slug, Name: g.Name, MayAdminister: g.admin, MayWithhold: g.sponsors, Invitations: []Invitation{}}
	facts, err := t.factsOf(g.ID)
	if err != nil {
		return nil, err
	}
	view.Sponsor, view.SponsorActive = facts.sponsor(), facts.SponsorActive
	if view.Rights, err = t.shareable(facts); err != nil {
		return nil, err
	}
	if view.Members, err = t.members(g); err != nil {
		return nil, err
	}
	if view.Connections, err = t.connections(g.ID); err != nil {
		return nil, err
	}
	if !g.admin {
		view.Sponsor.EPPN = ""
		return view, nil
	}
	view.Invitations, err = t.unusedInvitations(g.ID)
	return view, err
}
