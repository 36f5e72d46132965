package postgres

import (
	"errors"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"

	"github.com/musubi/musubi/testdata/port"
)

// Server connections take turns, so that whatever a client leaves in one is missed at once.
const bouncerSettings = `[databases]
* = host=127.0.0.1 port=%s user=musubi

[pgbouncer]
listen_addr = 127.0.0.1
listen_port = %s
unix_socket_dir =
auth_type = any
pool_mode = transaction
default_pool_size = %d
max_client_conn = 300
server_round_robin = 1
`

// Bouncer is a PgBouncer in transaction mode.
type Bouncer struct {
	port    string
	process *exec.Cmd
}

// NewBouncer starts one with so many server connections for each database. The caller closes it.
func (s *Server) NewBouncer(connections int) (*Bouncer, error) {
	program, err := exec.LookPath("pgbouncer")
	if err != nil {
		program, err = exec.LookPath("/usr/sbin/pgbouncer") // only root has that in the path
	}
	if err != nil {
		return nil, fmt.Errorf("PgBouncer %w", ErrMissing)
	}
	listen, err := port.Free()
	if err != nil {
		return nil, err
	}
	settings := filepath.Join(s.dir, "pgbouncer-"+listen+".ini")
	if err := os.WriteFile(settings, fmt.Appendf(nil, bouncerSettings, s.port, listen, connections), 0o644); err != nil {
		return nil, err
	}
	process := exec.Command(program, settings)
	process.SysProcAttr = &syscall.SysProcAttr{Credential: s.owner}
	if err := startUntil(process, "process up"); err != nil {
		return nil, err
	}
	return &Bouncer{port: listen, process: process}, nil
}

// Through returns a database's URL by way of the bouncer.
func (b *Bouncer) Through(database string) (string, error) {
	address, err := url.Parse(database)
	if err != nil {
		return "", err
	}
	address.Host = "127.0.0.1:" + b.port
	return address.String(), nil
}

// Close stops the bouncer.
func (b *Bouncer) Close() error {
	killing := b.process.Process.Kill()
	_, waiting := b.process.Process.Wait()
	return errors.Join(killing, waiting)
}
