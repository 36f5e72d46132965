package spguard

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/musubi/musubi/spguard/internal/expiring"
)

// Store keeps a guard's sessions, unfinished sign-ins and the record of used assertions.
// Records are of a few kinds, each with its own keys. A record past its expiry does not exist.
// Keys are hashes of secrets, and values are encrypted with those, so a copy of the store opens and shows no session.
type Store interface {
	// Add stores a record. It returns ErrExists, atomically, if the key has one.
	Add(ctx context.Context, kind, key string, value []byte, expires time.Time) error
	// Get returns a record, or ErrNotFound.
	Get(ctx context.Context, kind, key string) ([]byte, error)
	// Take is Get that also removes the record, atomically.
	Take(ctx context.Context, kind, key string) ([]byte, error)
}

// The errors of a [Store].
var (
	ErrExists   = errors.New("spguard: the record exists")
	ErrNotFound = errors.New("spguard: no such record")
)

// Each kind is bounded apart, so that a flood of unfinished sign-ins pushes out no session.
const (
	maxSessionBytes = 128 << 20
	maxKindBytes    = 32 << 20
	recordOverhead  = 256 // the key, and the map's own
)

type memoryStore struct {
	now   func() time.Time
	kinds sync.Map
}

// NewMemoryStore returns the default store, for one process. It keeps 128 MiB of sessions
// and 32 MiB of each other kind; beyond that, the oldest record of that kind makes room. now may be nil.
func NewMemoryStore(now func() time.Time) Store {
	if now == nil {
		now = time.Now
	}
	return &memoryStore{now: now}
}

func (s *memoryStore) of(kind string) *expiring.Map[[]byte] {
	records, ok := s.kinds.Load(kind)
	if !ok {
		limit := maxKindBytes
		if kind == string(sessionKind) {
			limit = maxSessionBytes
		}
		records, _ = s.kinds.LoadOrStore(kind, expiring.New[[]byte](limit, s.now))
	}
	return records.(*expiring.Map[[]byte])
}

func (s *memoryStore) Add(_ context.Context, kind, key string, value []byte, expires time.Time) error {
	if _, added := s.of(kind).AddSized(key, value, expires, len(value)+recordOverhead); !added {
		return ErrExists
	}
	return nil
}

func (s *memoryStore) Get(_ context.Context, kind, key string) ([]byte, error) {
	return found(s.of(kind).Get(key))
}

func (s *memoryStore) Take(_ context.Context, kind, key string) ([]byte, error) {
	return found(s.of(kind).Take(key))
}

func found(value []byte, ok bool) ([]byte, error) {
	if !ok {
		return nil, ErrNotFound
	}
	return value, nil
}
