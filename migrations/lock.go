package migrations

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
)

// Several processes may start at once, and only one of them may migrate.

const fileLockRetry = 10 * time.Millisecond

// lockFile takes the lock of a SQLite database.
func lockFile(ctx context.Context, path string) (unlock func() error, _ error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return nil, err
	}
	ctx, stop := context.WithTimeout(ctx, longWork.Working)
	defer stop()
	file := flock.New(path + ".lock")
	if _, err := file.TryLockContext(ctx, fileLockRetry); err != nil {
		return nil, fmt.Errorf("waiting for %s: %w", file.Path(), err)
	}
	return file.Unlock, nil
}

// A migration may take longer than the server allows its statements. One that has frozen loses the lock by the timeout.
// What the last holder wrote must be seen, hence READ COMMITTED whatever the server's default.
const beginMigrating = `BEGIN ISOLATION LEVEL READ COMMITTED;
	SET LOCAL statement_timeout = 0;
	SET LOCAL idle_in_transaction_session_timeout = '10s';
	SELECT pg_advisory_xact_lock(hashtext('musubi migrations'))`

// transactionLock has goose run all of PostgreSQL's migrations in the one transaction that holds the lock.
// So the lock cannot be lost halfway, and needs no session or second connection, which a pooler may not give.
type transactionLock struct{ version int64 }

func (transactionLock) SessionLock(ctx context.Context, conn *sql.Conn) error {
	_, err := conn.ExecContext(ctx, beginMigrating)
	return err
}

// SessionUnlock commits only if the version has been reached, since goose calls it after a failure too.
func (l transactionLock) SessionUnlock(ctx context.Context, conn *sql.Conn) error {
	var reached int64
	err := conn.QueryRowContext(ctx, "SELECT max(version_id) FROM goose_db_version").Scan(&reached)
	if err != nil || reached < l.version {
		_, _ = conn.ExecContext(ctx, "ROLLBACK") // if it fails, the connection is closed, to the same effect
		return errors.New("no migration was applied")
	}
	_, err = conn.ExecContext(ctx, "COMMIT")
	return err
}
