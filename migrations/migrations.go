// Package migrations holds the database schemas of the hub and the counter as numbered SQL files.
//
// Call [SQLite] before opening the database for use. To change the schema, add a file with
// the next number; never edit one that has been released.
package migrations

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
	_ "github.com/mattn/go-sqlite3" // the driver
	"github.com/pressly/goose/v3"
)

//go:embed sqlite/*.sql counter/sqlite/*.sql
var files embed.FS

// SQLite creates the database file if need be and brings its schema up to date. It returns
// the data source name with which to open it. A schema newer than this program is an error.
func SQLite(ctx context.Context, path string) (dsn string, err error) {
	return prepare(ctx, path, "sqlite")
}

// CounterSQLite is [SQLite] for the counter's database.
func CounterSQLite(ctx context.Context, path string) (dsn string, err error) {
	return prepare(ctx, path, "counter/sqlite")
}

func prepare(ctx context.Context, path, schema string) (dsn string, err error) {
	if path, err = filepath.Abs(path); err != nil {
		return "", err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return "", err
	}
	// A command may start beside the hub, and only one of them may migrate.
	lock := flock.New(path + ".lock")
	if err := lock.Lock(); err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, lock.Unlock()) }()
	if err := createPrivate(path); err != nil {
		return "", err
	}

	// Without _txlock, a transaction that reads and then writes fails despite the timeout.
	dsn = (&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String() +
		"?_journal_mode=WAL&_synchronous=FULL&_busy_timeout=10000&_txlock=immediate"
	// With foreign keys on, rebuilding a table would silently delete the rows that refer to it.
	db, err := sql.Open("sqlite3", dsn+"&_foreign_keys=off")
	if err != nil {
		return "", err
	}
	if err := errors.Join(migrate(ctx, db, schema), db.Close()); err != nil {
		return "", fmt.Errorf("database %s: %w", path, err)
	}
	return dsn + "&_foreign_keys=on&_stmt_cache_size=64", nil
}

// createPrivate makes an empty file that only its owner reads; SQLite would let everyone.
func createPrivate(path string) error {
	file, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, fs.ErrExist) {
		return nil
	}
	if err != nil {
		return err
	}
	return file.Close()
}

func migrate(ctx context.Context, db *sql.DB, schema string) error {
	dir, err := fs.Sub(files, schema)
	if err != nil {
		return err
	}
	provider, err := goose.NewProvider(goose.DialectSQLite3, db, dir)
	if err != nil {
		return err
	}
	current, target, err := provider.GetVersions(ctx)
	switch {
	case err != nil || current == target:
		return err
	case current > target:
		return fmt.Errorf("its schema is version %d, and this musubi knows up to %d; use a newer musubi", current, target)
	}
	if _, err := provider.Up(ctx); err != nil {
		return err
	}
	var broken int
	if err := db.QueryRowContext(ctx, "SELECT count(*) FROM pragma_foreign_key_check").Scan(&broken); err != nil {
		return err
	}
	if broken > 0 {
		return fmt.Errorf("%d rows refer to rows that do not exist", broken)
	}
	return nil
}
