package spguard

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/musubi/musubi/spguard/samlwire"
)

// An IdP's LogoutRequest comes without our cookie, so sessions are also listed by their NameID.
// The store has no lists: each NameID has numbered slots.
const namedKind Kind[namedSession] = "named"

const maxNamedOne = 64

type namedSession struct {
	Key            string   `json:"key"`
	SessionIndexes []string `json:"session_indexes,omitempty"`
}

func slot(idp string, name samlwire.NameID, n int) string {
	return fmt.Sprintf("%q %q %d", idp, name.Value, n)
}

// listByName takes the first slot that has no living session. With none left, it ends the last slot's.
func (g *Guard) listByName(ctx context.Context, key string, s *session, name samlwire.Logout) error {
	store := g.config.Store
	for n := 0; ; n = min(n+1, maxNamedOne-1) {
		place := slot(s.Person.IDP, name.NameID, n)
		if err := namedKind.Add(ctx, store, place, namedSession{key, name.SessionIndexes}, s.Expires); !errors.Is(err, ErrExists) {
			return err
		}
		other, err := namedKind.Get(ctx, store, place)
		if err == nil && n < maxNamedOne-1 {
			if _, err = store.Get(ctx, string(sessionKind), other.Key); err == nil {
				continue
			}
		}
		if err != nil && !errors.Is(err, ErrNotFound) {
			return err
		}
		if _, err := g.endNamed(ctx, place); err != nil {
			return err
		}
		n--
	}
}

// endNamed returns the ID of the session that it ended, if any.
func (g *Guard) endNamed(ctx context.Context, place string) ([]string, error) {
	named, err := namedKind.Take(ctx, g.config.Store, place)
	if err == nil {
		var s *session
		if s, err = g.dropSession(ctx, named.Key); err == nil {
			return []string{s.ID}, nil
		}
	}
	if errors.Is(err, ErrNotFound) {
		return nil, nil
	}
	return nil, err
}

func (g *Guard) endByName(ctx context.Context, idp string, logout samlwire.Logout) (sessions []string, _ error) {
	for n := range maxNamedOne {
		place := slot(idp, logout.NameID, n)
		named, err := namedKind.Get(ctx, g.config.Store, place)
		wanted := func(index string) bool { return slices.Contains(logout.SessionIndexes, index) }
		if err == nil && (len(logout.SessionIndexes) == 0 || len(named.SessionIndexes) == 0 || slices.ContainsFunc(named.SessionIndexes, wanted)) {
			var ended []string
			ended, err = g.endNamed(ctx, place)
			sessions = append(sessions, ended...)
		}
		if err != nil && !errors.Is(err, ErrNotFound) {
			return nil, err
		}
	}
	return sessions, nil
}
