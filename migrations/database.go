package migrations

import (
	"cmp"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
	_ "github.com/mattn/go-sqlite3" // the driver
)

const (
	// A new connection starts with no cache of pages or statements, so all are kept.
	connections    = 16
	connectTimeout = 5 * time.Second
)

// Database says where one is. With a URL it is PostgreSQL, and otherwise the SQLite file at Path.
type Database struct {
	Path string
	URL  string
}

// String has no password in it.
func (d Database) String() string {
	if d.URL == "" {
		return d.Path
	}
	u, err := url.Parse(d.URL)
	if err != nil {
		return "PostgreSQL"
	}
	return u.Scheme + "://" + u.Host + u.Path
}

// Open returns a pool, and changes no schema. It makes a SQLite file that is missing.
func (d Database) Open() (*sql.DB, error) {
	db, err := d.open("on")
	if err != nil {
		return nil, fmt.Errorf("database %s: %w", d, err)
	}
	db.SetMaxIdleConns(connections)
	return db, nil
}

func (d Database) open(foreignKeys string) (*sql.DB, error) {
	if d.URL != "" {
		config, err := pgx.ParseConfig(d.URL)
		if err != nil {
			return nil, errors.New("the URL, or a file that it names, cannot be read") // the driver's text could repeat the password
		}
		config.ConnectTimeout = cmp.Or(config.ConnectTimeout, connectTimeout)
		db := stdlib.OpenDB(*config)
		db.SetMaxOpenConns(connections)
		return db, nil
	}
	path, err := filepath.Abs(d.Path)
	if err == nil {
		err = createPrivate(path)
	}
	if err != nil {
		return nil, err
	}
	// Without _txlock, a transaction that reads and then writes fails despite the timeout.
	return sql.Open("sqlite3", (&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String()+
		"?_journal_mode=WAL&_synchronous=FULL&_busy_timeout=10000&_txlock=immediate&_stmt_cache_size=64&_foreign_keys="+foreignKeys)
}

// createPrivate makes an empty file that only its owner reads; SQLite would let everyone.
func createPrivate(path string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, fs.ErrExist) {
		return nil
	}
	if err != nil {
		return err
	}
	return file.Close()
}
