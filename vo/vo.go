// Package vo keeps the hub's people, groups, services and rights, and decides who may do what.
//
// [Open] a store. [Store.SignIn] turns what an institution said into an account, and every
// change is made by an [Actor], whose permission is checked here and nowhere else:
//
//	account, err := store.SignIn(ctx, person)
//	slug, err := store.CreateGroup(ctx, vo.As(account), vo.NewGroup{Name: "Project X"})
//
// [Store.AccessFor] and [Store.Explain] say what a person has at a service, and why. That is
// computed when asked, so a removal or an expiry needs no background job.
package vo

import (
	"cmp"
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"gorm.io/driver/sqlite"
	"gorm.io/gorm"
	"gorm.io/gorm/logger"

	"github.com/musubi/musubi/migrations"
)

// A new connection starts with no cache of pages or statements.
const idleConnections = 16

// Options says where a [Store] lives.
type Options struct {
	Path string           // of the SQLite file, which is made if missing
	Zone *time.Location   // in which days end; default UTC
	Mail bool             // someone calls [Store.Deliver], so letters are put into the outbox
	Now  func() time.Time // default time.Now
}

// Store is safe for concurrent use, also by several processes.
type Store struct {
	db        *gorm.DB
	now       func() time.Time
	zone      *time.Location
	mails     bool
	services  sync.Map // of *registered
	catalogue atomic.Pointer[catalogue]
}

// Open opens the database and migrates it.
func Open(ctx context.Context, o Options) (*Store, error) {
	dsn, err := migrations.SQLite(ctx, o.Path)
	if err != nil {
		return nil, err
	}
	db, err := gorm.Open(sqlite.Open(dsn), &gorm.Config{Logger: logger.Discard, TranslateError: true, SkipDefaultTransaction: true, CreateBatchSize: 500})
	if err != nil {
		return nil, fmt.Errorf("database %s: %w", o.Path, err)
	}
	pool, err := db.DB()
	if err != nil {
		return nil, err
	}
	pool.SetMaxIdleConns(idleConnections)
	if o.Now == nil {
		o.Now = time.Now
	}
	return &Store{db: db, now: o.Now, zone: cmp.Or(o.Zone, time.UTC), mails: o.Mail}, nil
}

// Close closes the database.
func (s *Store) Close() error {
	db, err := s.db.DB()
	if err != nil {
		return err
	}
	return db.Close()
}
