package spguard

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/beevik/etree"
	"github.com/crewjam/saml"

	"github.com/musubi/musubi/spguard/federation"
	"github.com/musubi/musubi/spguard/internal/sso"
	"github.com/musubi/musubi/spguard/samlwire"
)

const (
	leavingKind kind[leaving] = "leaving"
	// An IdP's LogoutRequest comes without our cookie, so sessions are also listed by their NameID.
	// The store has no lists: each NameID has numbered slots.
	namedKind kind[namedSession] = "named"
)

const maxNamedOne = 64

type namedSession struct {
	Key            string   `json:"key"`
	SessionIndexes []string `json:"session_indexes,omitempty"`
}

// leaving is a logout that is at the IdP.
type leaving struct {
	IDP       string `json:"idp"`
	RequestID string `json:"request_id"`
	Return    string `json:"return"`
}

func slot(idp string, name samlwire.NameID, n int) string {
	return fmt.Sprintf("%q %q %d", idp, name.Value, n)
}

// listByName takes the first slot that has no living session. With none left, it ends the last slot's.
func (g *Guard) listByName(ctx context.Context, key string, s *session, name samlwire.Logout) error {
	store := g.config.Store
	for n := 0; ; n = min(n+1, maxNamedOne-1) {
		place := slot(s.Person.IDP, name.NameID, n)
		if err := namedKind.add(ctx, store, place, namedSession{key, name.SessionIndexes}, s.Expires); !errors.Is(err, ErrExists) {
			return err
		}
		other, err := namedKind.get(ctx, store, place)
		if err == nil && n < maxNamedOne-1 {
			if _, err = store.Get(ctx, string(sessionKind), other.Key); err == nil {
				continue
			}
		}
		if err != nil && !errors.Is(err, ErrNotFound) {
			return err
		}
		if err := g.endNamed(ctx, place); err != nil {
			return err
		}
		n--
	}
}

func (g *Guard) endNamed(ctx context.Context, place string) error {
	named, err := namedKind.take(ctx, g.config.Store, place)
	if err == nil {
		_, err = g.dropSession(ctx, named.Key)
	}
	if errors.Is(err, ErrNotFound) {
		return nil
	}
	return err
}

func (g *Guard) endByName(ctx context.Context, idp string, logout samlwire.Logout) error {
	for n := range maxNamedOne {
		place := slot(idp, logout.NameID, n)
		named, err := namedKind.get(ctx, g.config.Store, place)
		wanted := func(index string) bool { return slices.Contains(logout.SessionIndexes, index) }
		if err == nil && (len(logout.SessionIndexes) == 0 || len(named.SessionIndexes) == 0 || slices.ContainsFunc(named.SessionIndexes, wanted)) {
			err = g.endNamed(ctx, place)
		}
		if err != nil && !errors.Is(err, ErrNotFound) {
			return err
		}
	}
	return nil
}

type signedOut struct {
	Return    string
	Confirmed bool // by the institution
}

func (g *Guard) logout(w http.ResponseWriter, r *http.Request) {
	switch in, err := samlwire.Receive(w, r); {
	case errors.Is(err, samlwire.ErrNoMessage):
		g.signOut(w, r)
	case err != nil:
		g.logoutRefused(w, r, err)
	case in.Unverified.Tag == "LogoutResponse":
		g.finishSignOut(w, r, in)
	default:
		if err := g.answerLogout(w, r, in); err != nil {
			g.logoutRefused(w, r, err)
		}
	}
}

// signOut ends the session here first, so that holds whatever the institution does.
// Another site can only lead to the button.
func (g *Guard) signOut(w http.ResponseWriter, r *http.Request) {
	if site := r.Header.Get("Sec-Fetch-Site"); site == "cross-site" || site == "same-site" {
		show(g, w, r, screen[string]{Template: "signout", PostsAway: true})
		return
	}
	s, err := g.endSession(r)
	if err != nil {
		g.unavailable(w, r, nil, err)
		return
	}
	g.cookies.set(w, g.cookies.session, "", deleted)
	if s != nil && len(s.Names) > 0 {
		message, err := g.requestLogout(r, s)
		if err != nil {
			g.config.Logger.WarnContext(r.Context(), "signed out here only", "idp", s.Person.IDP, "error", err)
		} else if message.URL != "" {
			g.send(w, r, message)
			return
		}
	}
	show(g, w, r, screen[signedOut]{Template: "signedout", Data: signedOut{Return: g.referringPath(r)}})
}

// requestLogout returns the zero Message for an IdP with no single logout.
func (g *Guard) requestLogout(r *http.Request, s *session) (samlwire.Message, error) {
	entity, err := g.institution(r, s.Person.IDP)
	if err != nil || entity.IDP.Logout.Location == "" {
		return samlwire.Message{}, err
	}
	now, relayState := g.config.Now(), rand.Text()
	request := s.Names[0].Request(g.sp.EntityID, entity.IDP.Logout.Location, now)
	record := leaving{entity.ID, samlwire.Attr(request, "ID"), g.referringPath(r)}
	if err := leavingKind.add(r.Context(), g.config.Store, relayState, record, now.Add(signInLifetime)); err != nil {
		return samlwire.Message{}, err
	}
	return samlwire.Send(request, entity.IDP.Logout.Binding, relayState, new(g.sp.Signing.Keys().Current))
}

func (g *Guard) verifyLogout(r *http.Request, in *samlwire.Incoming, idp string) (*etree.Element, *federation.Entity, error) {
	entity, err := g.institution(r, idp)
	if err != nil {
		return nil, nil, err
	}
	message, err := in.Verify(entity.IDP.Signing, entity.IDP.AllowWeak)
	if err != nil {
		return nil, nil, err
	}
	if samlwire.Issuer(message) != entity.ID || samlwire.Attr(message, "Destination") == "" {
		return nil, nil, errors.New("it is from another issuer, or has no Destination")
	}
	return message, entity, samlwire.CheckHeader(message, g.config.URL+logoutPath, g.config.Now())
}

func (g *Guard) finishSignOut(w http.ResponseWriter, r *http.Request, in *samlwire.Incoming) {
	record, err := leavingKind.take(r.Context(), g.config.Store, in.RelayState)
	if err != nil {
		g.logoutRefused(w, r, fmt.Errorf("a LogoutResponse answers no request: %w", err))
		return
	}
	response, _, err := g.verifyLogout(r, in, record.IDP)
	if err == nil && (samlwire.Attr(response, "InResponseTo") != record.RequestID || !slices.Equal(samlwire.Status(response), []string{saml.StatusSuccess})) {
		err = fmt.Errorf("it answers %q with %q", samlwire.Attr(response, "InResponseTo"), samlwire.Status(response))
	}
	if err != nil {
		g.config.Logger.WarnContext(r.Context(), "the IdP did not confirm a logout", "idp", record.IDP, "error", err)
	}
	show(g, w, r, screen[signedOut]{Template: "signedout", Data: signedOut{record.Return, err == nil}})
}

func (g *Guard) answerLogout(w http.ResponseWriter, r *http.Request, in *samlwire.Incoming) error {
	request, entity, err := g.verifyLogout(r, in, samlwire.Issuer(in.Unverified))
	if err != nil {
		return err
	}
	if request.Tag != "LogoutRequest" {
		return fmt.Errorf("a %s does not belong here", request.Tag)
	}
	logout, err := samlwire.ReadLogout(request, g.sp.Encryption.Keys().All())
	if err != nil {
		return err
	}
	id, now := samlwire.Attr(request, "ID"), g.config.Now()
	if err := g.useOnce(r.Context(), entity.ID+" "+id, now.Add(samlwire.MaxAge+samlwire.ClockSkew)); err != nil {
		return err
	}
	if err := g.endByName(r.Context(), entity.ID, logout); err != nil {
		return err
	}
	endpoint := entity.IDP.Logout
	if endpoint.Location == "" {
		show(g, w, r, screen[signedOut]{Template: "signedout", Data: signedOut{"/", true}})
		return nil
	}
	response := samlwire.NewResponse("LogoutResponse", g.sp.EntityID, endpoint.ResponseLocation, id, now, saml.StatusSuccess)
	message, err := samlwire.Send(response, endpoint.Binding, in.RelayState, new(g.sp.Signing.Keys().Current))
	if err == nil {
		g.send(w, r, message)
	}
	return err
}

func (g *Guard) useOnce(ctx context.Context, id string, until time.Time) error {
	err := usedKind.add(ctx, g.config.Store, id, struct{}{}, until)
	if errors.Is(err, ErrExists) {
		return sso.Refuse(sso.Replayed, "the message has been used before")
	}
	return err
}

// logoutRefused offers the button, since the person surely wants to be signed out.
func (g *Guard) logoutRefused(w http.ResponseWriter, r *http.Request, err error) {
	ref := reference()
	g.config.Logger.WarnContext(r.Context(), "logout message refused", "reference", ref, "error", err)
	show(g, w, r, screen[string]{Template: "signout", Status: http.StatusBadRequest, PostsAway: true, Data: ref})
}
