package server

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"github.com/musubi/musubi/cmd/musubi/internal/config"
	"github.com/musubi/musubi/migrations"
	"github.com/musubi/musubi/spguard"
)

// Records keeps sessions and unfinished sign-ins.
type Records struct {
	spguard.Store
	db *sql.DB // nil if they are in memory
}

// OpenRecords gives SQLite a file apart, so that sign-ins do not wait for other changes.
func OpenRecords(ctx context.Context, database config.Database, data string, env Env) (*Records, error) {
	if database == "" {
		return &Records{Store: spguard.NewMemoryStore(env.Now)}, nil
	}
	db, err := migrations.Database{Path: filepath.Join(data, "sessions.db"), URL: database.PostgreSQL()}.Open()
	if err != nil {
		return nil, err
	}
	store, err := spguard.NewSQLStore(ctx, db, env.Now)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("database: %w", err), db.Close())
	}
	return &Records{store, db}, nil
}

const keysKind spguard.Kind[[sha256.Size]byte] = "keys"

// claimKeys stops a replica that has made keys of its own. The secret is one that is never rolled over.
func (r *Records) claimKeys(ctx context.Context, secret []byte, now time.Time) error {
	ours := sha256.Sum256(append([]byte("musubi replicas "), secret...))
	err := keysKind.Add(ctx, r, "hub", ours, now.AddDate(100, 0, 0))
	if !errors.Is(err, spguard.ErrExists) {
		return err
	}
	theirs, err := keysKind.Get(ctx, r, "hub")
	if err == nil && theirs != ours {
		err = errors.New("these are not the keys of the hub that this database belongs to; replace the directory with a copy of that hub's")
	}
	return err
}

func (r *Records) ping(ctx context.Context) error {
	if r.db == nil {
		return nil
	}
	return r.db.PingContext(ctx)
}

// Close closes the database.
func (r *Records) Close() error {
	if r.db == nil {
		return nil
	}
	return r.db.Close()
}
