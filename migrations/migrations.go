// Package migrations holds the database schemas of the hub and the counter as numbered SQL files, for SQLite and PostgreSQL.
//
//	db, err := migrations.Hub.Open(ctx, migrations.Database{Path: "data/musubi.db"})
//
// To change a schema, add a file with the next number for each of the two; never edit one that has been released.
package migrations

import (
	"cmp"
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"

	"github.com/gofrs/flock"
	"github.com/pressly/goose/v3"
)

//go:embed sqlite postgres counter
var files embed.FS

// Schema is that of the hub or of the counter.
type Schema struct {
	dir string
	// tables has each after those that it refers to. What triggers fill is left out.
	tables   []string
	numbered []string // those of them whose IDs the database gives
	restored []string // statements that end a restore
}

// The schemas. Each needs a database of its own.
var (
	Hub = Schema{".", []string{
		"people", "accounts", "identifiers", "services", "rights", "appointments", "groups", "memberships", "invitations", "invitation_uses",
		"withheld_rights", "blocks", "connections", "audit_entries", "changes", "credentials", "consents", "factors", "protections",
		"requests", "letters", "approvals", "acceptances", "applications", "secrets",
	}, []string{"people", "accounts", "groups", "invitations", "audit_entries", "changes", "credentials", "factors", "letters", "applications"},
		// A guard whose cursor is gone drops all its tickets.
		[]string{"DELETE FROM changes", "INSERT INTO changes (at, group_id, person_id, service_id) VALUES (0, 0, 0, '')"}}
	Counter = Schema{dir: "counter", tables: []string{"counters", "counts", "commands"}}
)

// Open brings the database's schema up to date, under a lock, and returns a pool.
func (s Schema) Open(ctx context.Context, d Database) (*sql.DB, error) {
	if err := s.migrate(ctx, d, 0); err != nil {
		return nil, fmt.Errorf("database %s: %w", d, err)
	}
	return d.Open()
}

// Pending reports whether [Schema.Open] would migrate the database.
func (s Schema) Pending(ctx context.Context, d Database) (bool, error) {
	current, target, err := s.inspect(ctx, d)
	return current < target, err
}

func (s Schema) version(ctx context.Context, d Database) (int64, error) {
	current, _, err := s.inspect(ctx, d)
	return current, err
}

func (s Schema) inspect(ctx context.Context, d Database) (current, target int64, _ error) {
	db, err := d.Open()
	if err != nil {
		return 0, 0, err
	}
	_, current, target, err = s.versions(ctx, d, db)
	if err := errors.Join(err, db.Close()); err != nil {
		return 0, 0, fmt.Errorf("database %s: %w", d, err)
	}
	return current, target, nil
}

// lock is for several processes that start at once, of which only one may migrate.
func lock(ctx context.Context, d Database, db *sql.DB) (unlock func() error, _ error) {
	if d.URL == "" {
		file := flock.New(d.Path + ".lock")
		return file.Unlock, errors.Join(os.MkdirAll(filepath.Dir(d.Path), 0o700), file.Lock())
	}
	tx, err := db.BeginTx(ctx, nil)
	if err != nil {
		return nil, err
	}
	if _, err := tx.ExecContext(ctx, "SELECT pg_advisory_xact_lock(hashtext('musubi migrations'))"); err != nil {
		return nil, errors.Join(err, tx.Rollback())
	}
	return tx.Rollback, nil
}

// versions returns the database's and the latest, or why this release cannot use the database.
func (s Schema) versions(ctx context.Context, d Database, db *sql.DB) (provider *goose.Provider, current, target int64, _ error) {
	dialect, name := goose.DialectSQLite3, "sqlite"
	if d.URL != "" {
		dialect, name = goose.DialectPostgres, "postgres"
	}
	dir, err := fs.Sub(files, path.Join(s.dir, name))
	if err == nil {
		provider, err = goose.NewProvider(dialect, db, dir)
	}
	if err == nil {
		current, target, err = provider.GetVersions(ctx)
	}
	if encoding := "UTF8"; err == nil && d.URL != "" {
		if err = db.QueryRowContext(ctx, "SHOW server_encoding").Scan(&encoding); err == nil && encoding != "UTF8" {
			err = fmt.Errorf("its encoding is %s; create it with ENCODING 'UTF8'", encoding)
		}
	}
	if err == nil && current > 0 {
		if _, err = db.ExecContext(ctx, "SELECT 1 FROM "+s.tables[0]+" WHERE FALSE"); err != nil {
			err = fmt.Errorf("it is another program's, or a hub and a counter share it: %w", err)
		}
	}
	if err == nil && current > target {
		err = fmt.Errorf("its schema is version %d, and this musubi knows up to %d; use a newer musubi", current, target)
	}
	return provider, current, target, err
}

// migrate goes up to the version, or with 0 to the latest.
func (s Schema) migrate(ctx context.Context, d Database, version int64) (err error) {
	// With foreign keys on, rebuilding a SQLite table would silently delete the rows that refer to it.
	db, err := d.open("off")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	unlock, err := lock(ctx, d, db)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, unlock()) }()
	provider, current, target, err := s.versions(ctx, d, db)
	if version = cmp.Or(version, target); err != nil || current >= version {
		return err
	}
	if _, err := provider.UpTo(ctx, version); err != nil || d.URL != "" {
		return err
	}
	return checkReferences(ctx, db)
}

func checkReferences(ctx context.Context, db *sql.DB) error {
	var broken int
	err := db.QueryRowContext(ctx, "SELECT count(*) FROM pragma_foreign_key_check").Scan(&broken)
	if broken > 0 {
		return fmt.Errorf("%d rows refer to others that are missing", broken)
	}
	return err
}
