package migrations_test

import (
	"database/sql"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/musubi/musubi/migrations"
)

func TestSQLite(t *testing.T) {
	path := filepath.Join(t.TempDir(), "odd? #名前%", "musubi.db")
	var starts sync.WaitGroup
	for range 4 {
		starts.Go(func() {
			if _, err := migrations.SQLite(t.Context(), path); err != nil {
				t.Errorf("starting together: %v", err)
			}
		})
	}
	starts.Wait()
	if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o600 || info.Size() == 0 {
		t.Fatalf("%v, %v", info, err)
	}

	dsn, err := migrations.SQLite(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	db, err := sql.Open("sqlite3", dsn)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := db.Exec("INSERT INTO blocks VALUES (1, 'x')"); err == nil || !strings.Contains(err.Error(), "FOREIGN KEY") {
		t.Errorf("a dangling row: %v", err)
	}
	if _, err := db.Exec("INSERT INTO goose_db_version (version_id, is_applied) VALUES (9999, 1)"); err != nil || db.Close() != nil {
		t.Fatal(err)
	}
	if _, err := migrations.SQLite(t.Context(), path); err == nil || !strings.Contains(err.Error(), "use a newer musubi") {
		t.Errorf("a newer schema: %v", err)
	}
}
