// Package federation reads SAML metadata: who the institutions and services are, and which
// keys and scopes are theirs.
//
// A guard takes its [Source] list in its configuration. To use metadata yourself:
//
//	set, err := federation.Open(ctx, federation.Config{Sources: []federation.Source{{File: "idp.xml"}}})
//	...
//	entity, err := set.Entity(ctx, entityID)
package federation

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"os"
	"slices"
	"time"
)

// Source is a place that metadata comes from.
type Source struct {
	// File holds one entity or many. It is trusted as it is, like the configuration that names it.
	File string
	// AllowWeak admits SHA-1 signatures and RSA-1024 keys from this source's entities.
	AllowWeak bool
	// AllowUnsignedCBC names IdPs that encrypt with AES-CBC and do not sign the Response.
	// That exposes their assertions to padding attacks, so it is refused otherwise.
	AllowUnsignedCBC []string
}

// Config configures a [Set].
type Config struct {
	Sources []Source         // an entity listed in several counts once, from the first
	Logger  *slog.Logger     // hears of what was skipped; default slog.Default()
	Now     func() time.Time // default time.Now
}

// The errors of [Set.Entity].
var (
	ErrUnknown = errors.New("is not in the metadata")
	ErrExpired = errors.New("has expired metadata")
)

// Set is the entities of several sources.
type Set struct {
	entities map[string]*Entity
	now      func() time.Time
}

// Open reads the sources. A bad entity is skipped and logged; a source with no usable one is an error.
func Open(ctx context.Context, c Config) (*Set, error) {
	s := &Set{entities: map[string]*Entity{}, now: c.Now}
	if s.now == nil {
		s.now = time.Now
	}
	for _, source := range c.Sources {
		data, err := os.ReadFile(source.File)
		if err != nil {
			return nil, err
		}
		entities, problems, err := parse(data, source)
		if err != nil {
			return nil, fmt.Errorf("metadata %s: %w", source.File, err)
		}
		for _, problem := range problems {
			cmp.Or(c.Logger, slog.Default()).WarnContext(ctx, "skipped in metadata", "file", source.File, "reason", problem)
		}
		for _, entity := range entities {
			if s.entities[entity.ID] == nil {
				s.entities[entity.ID] = entity
			}
		}
	}
	return s, nil
}

// Entity returns an entity whose metadata is still valid. Do not modify it.
func (s *Set) Entity(_ context.Context, id string) (*Entity, error) {
	entity := s.entities[id]
	if entity == nil {
		return nil, fmt.Errorf("%s %w", id, ErrUnknown)
	}
	if entity.Expired(s.now()) {
		return nil, fmt.Errorf("%s %w (valid until %s)", id, ErrExpired, entity.ValidUntil.Format(time.RFC3339))
	}
	return entity, nil
}

// Institution is an IdP as a person would pick it from a list.
type Institution struct {
	ID    string
	Names map[string]string // by language
}

// Institutions lists the IdPs that people can sign in at, by entityID.
func (s *Set) Institutions() []Institution {
	var list []Institution
	for _, id := range slices.Sorted(maps.Keys(s.entities)) {
		if entity := s.entities[id]; entity.IDP != nil && !entity.Expired(s.now()) {
			list = append(list, Institution{id, entity.Names})
		}
	}
	return list
}
