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
	"context"
	"errors"
	"fmt"
	"sync"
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
	Now  func() time.Time // default time.Now
}

// Store is safe for concurrent use, also by several processes.
type Store struct {
	db       *gorm.DB
	now      func() time.Time
	services sync.Map // of *registered
}

// Open opens the database and migrates it.
func Open(ctx context.Context, o Options) (*Store, error) {
	dsn, err := migrations.SQLite(ctx, o.Path)
	if err != nil {
		return nil, err
	}
	db, err := gorm.Open(sqlite.Open(dsn), &gorm.Config{Logger: logger.Discard, TranslateError: true, SkipDefaultTransaction: true})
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
	return &Store{db: db, now: o.Now}, nil
}

// Close closes the database.
func (s *Store) Close() error {
	db, err := s.db.DB()
	if err != nil {
		return err
	}
	return db.Close()
}

// tx is one operation: a database handle, one reading of the clock, and who is acting.
type tx struct {
	*gorm.DB
	now     int64
	me      principal
	writing bool
}

func (s *Store) begin(db *gorm.DB, actor Actor, writing bool) (*tx, error) {
	t := &tx{DB: db, now: s.now().Unix(), writing: writing}
	return t, t.identify(actor)
}

// read takes no lock.
func (s *Store) read(ctx context.Context, actor Actor) (*tx, error) {
	return s.begin(s.reader(ctx), actor, false)
}

// reader ignores cancellation: reads are short, and SQLite's driver spends a goroutine on each row to watch for it.
func (s *Store) reader(ctx context.Context) *gorm.DB {
	return s.db.WithContext(context.WithoutCancel(ctx))
}

// write runs change in a transaction, so that a refusal leaves nothing behind.
func (s *Store) write(ctx context.Context, actor Actor, change func(*tx) error) error {
	return s.db.WithContext(ctx).Transaction(func(db *gorm.DB) error {
		t, err := s.begin(db, actor, true)
		if err != nil {
			return err
		}
		return change(t)
	})
}

// one returns the row that a query finds, or missing.
func one[Row any](query *gorm.DB, missing error) (Row, error) {
	var row Row
	err := query.Take(&row).Error
	if errors.Is(err, gorm.ErrRecordNotFound) {
		err = missing
	}
	return row, err
}

// each calls read for each row of a query, whose arguments are $1, $2 and so on. It is for the
// queries behind every ticket: they are spared GORM's builder, and should need no temporary table.
// In a join, CAST each argument, or SQLite plans the statement anew for every value.
func (t *tx) each(read func(scan func(...any) error) error, query string, args ...any) error {
	rows, err := t.Statement.ConnPool.QueryContext(t.Statement.Context, query, args...)
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }() // rows.Err has said what went wrong
	for err == nil && rows.Next() {
		err = read(rows.Scan)
	}
	return errors.Join(err, rows.Err())
}

func all[Row any](query *gorm.DB) ([]Row, error) {
	var rows []Row
	err := query.Find(&rows).Error
	return rows, err
}
