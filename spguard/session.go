package spguard

import (
	"context"
	"crypto/rand"
	"errors"
	"net/http"
	"slices"
	"time"

	"golang.org/x/time/rate"

	"github.com/musubi/musubi/spguard/authnctx"
	"github.com/musubi/musubi/spguard/internal/hubclient"
	"github.com/musubi/musubi/spguard/internal/sso"
	"github.com/musubi/musubi/spguard/rule"
	"github.com/musubi/musubi/spguard/samlwire"
	"github.com/musubi/musubi/spguard/ticket"
)

const (
	sessionKind     Kind[*session] = "session"
	sessionLifetime                = ticket.HandleLifetime
)

// session never changes once stored: a further sign-in replaces it, under a new cookie value.
type session struct {
	ID            string            `json:"id"` // is kept when the browser signs in again
	Person        rule.Person       `json:"person"`
	Account       string            `json:"account,omitempty"`
	ForeignScopes []string          `json:"foreign_scopes,omitempty"`
	Methods       []authnctx.Use    `json:"methods"`
	Names         []samlwire.Logout `json:"names,omitempty"`  // of its sign-ins, the latest first
	Ticket        string            `json:"ticket,omitempty"` // as the assertion brought it
	Browser       string            `json:"browser"`
	Expires       time.Time         `json:"expires"`
	// Hub is set if the person signed in through the hub, which then says what the methods satisfy.
	Hub      bool               `json:"hub,omitempty"`
	Verdicts []authnctx.Verdict `json:"verdicts,omitempty"`
	Floors   []authnctx.Verdict `json:"floors,omitempty"`

	tickets *hubclient.Holder // nil without a hub, or with no way to get a ticket
	again   *rate.Limiter     // on asking the hub once more before a refusal
}

// session returns ErrNotFound when nobody is signed in.
func (g *Guard) session(r *http.Request) (*session, error) {
	cookie, err := r.Cookie(g.cookies.session)
	if err != nil {
		return nil, ErrNotFound
	}
	key := hash(cookie.Value)
	data, err := g.config.Store.Get(r.Context(), string(sessionKind), key)
	if err != nil {
		return nil, err
	}
	if s, ok := g.sessions.Get(key); ok {
		return s, nil
	}
	s, err := sessionKind.decode(data, nil)
	if err != nil {
		return nil, err
	}
	if !g.config.Now().Before(s.Expires) {
		return nil, ErrNotFound
	}
	if g.hub != nil {
		s.tickets = g.hub.Holder(ticket.SubjectOf(s.Person), s.Ticket)
	}
	// The burst lets someone be refused, join a group and come back within a second.
	s.again = rate.NewLimiter(rate.Every(time.Second), 10)
	s, _ = g.sessions.Add(key, s, s.Expires)
	return s, nil
}

// endSession returns the session that it ended, or nil.
func (g *Guard) endSession(r *http.Request) (*session, error) {
	cookie, err := r.Cookie(g.cookies.session)
	if errors.Is(err, http.ErrNoCookie) {
		return nil, nil
	}
	s, err := g.dropSession(r.Context(), hash(cookie.Value))
	if errors.Is(err, ErrNotFound) {
		return nil, nil
	}
	return s, err
}

func (g *Guard) dropSession(ctx context.Context, key string) (*session, error) {
	g.sessions.Take(key)
	return sessionKind.decode(g.config.Store.Take(ctx, string(sessionKind), key))
}

// startSession replaces the browser's session. swapped tells that it was another person's.
func (g *Guard) startSession(w http.ResponseWriter, r *http.Request, signIn *sso.SignIn, browser string) (swapped bool, err error) {
	now := g.config.Now()
	s := &session{
		ID: rand.Text(), Person: signIn.Person, ForeignScopes: signIn.ForeignScopes, Browser: browser, Expires: now.Add(sessionLifetime),
		Methods: []authnctx.Use{{Class: signIn.Class, At: signIn.At, Seen: now}},
	}
	if authnctx.IsFactor(signIn.Class) {
		s.Methods[0].Class = authnctx.Unspecified // an institution cannot vouch for those
	}
	if signIn.At.After(now) {
		s.Methods[0].At = now // or it would outlast its lifetime
	}
	s.Ticket = s.Person.Attributes.First(ticket.Attribute)
	delete(s.Person.Attributes, ticket.Attribute)
	if s.Hub = g.isHub(s.Person.IDP); s.Hub {
		t, err := g.hub.Open(r.Context(), s.Ticket, ticket.SubjectOf(s.Person))
		if err != nil {
			return false, sso.Refuse(sso.Invalid, "%w", err)
		}
		s.Methods, s.Verdicts, s.Floors = t.Methods, t.Contexts, t.Floors
	}
	if g.hub != nil && s.Ticket != "" {
		// Its handle must be read while it is valid.
		if _, _, err := g.hub.Holder(ticket.SubjectOf(s.Person), s.Ticket).Ticket(r.Context(), hubclient.Optional); err != nil {
			g.config.Logger.WarnContext(r.Context(), "signed in without a ticket", "idp", s.Person.IDP, "error", err)
		}
	}
	if !signIn.SessionEnd.IsZero() {
		s.endBy(signIn.SessionEnd)
	}
	if signIn.Name.NameID.Value != "" {
		s.Names = []samlwire.Logout{signIn.Name}
	}
	if g.config.Account != nil {
		if s.Account, err = g.config.Account(r.Context(), s.Person); err != nil {
			return false, err
		}
	}
	old, err := g.endSession(r)
	if err != nil {
		return false, err
	}
	if old != nil {
		s.ID = old.ID // also for another person, so that a logout still reaches what the first signed in to
	}
	if swapped = old != nil && !samePerson(old.Person, s.Person); old != nil && !swapped {
		s.Names = append(s.Names, old.Names[:min(len(old.Names), maxStepUps)]...)
		for _, use := range old.Methods {
			if !s.Hub && use.Class != s.Methods[0].Class { // the hub remembers for itself
				s.Methods = append(s.Methods, use)
				s.endBy(old.Expires) // or a weak sign-in would keep a strong one alive for ever
			}
		}
	}
	return swapped, g.keepSession(w, r, s)
}

func (g *Guard) keepSession(w http.ResponseWriter, r *http.Request, s *session) error {
	secret := rand.Text()
	if err := sessionKind.Add(r.Context(), g.config.Store, secret, s, s.Expires); err != nil {
		return err
	}
	for _, name := range s.Names {
		if err := g.listByName(r.Context(), hash(secret), s, name); err != nil {
			return err
		}
	}
	g.cookies.set(w, g.cookies.session, secret, 0)
	return nil
}

func (s *session) endBy(t time.Time) {
	if t.Before(s.Expires) {
		s.Expires = t
	}
}

// samePerson is decided by the most lasting kind of identifier that both sign-ins have.
func samePerson(a, b rule.Person) bool {
	for _, id := range a.Identifiers() {
		if others := b.Attributes[id.Kind]; len(others) > 0 {
			return a.IDP == b.IDP && slices.Contains(others, id.Value)
		}
	}
	return false
}
