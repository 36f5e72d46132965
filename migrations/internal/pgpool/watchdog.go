package pgpool

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"
)

// watchdog ends the waits on one pool's connections.
type watchdog struct {
	server server
	limits Limits

	mu          sync.Mutex
	connections []*watched
	doubtedAt   time.Time // a connection that has not been heard from since then is not used again
}

// watched is a connection, with what is known of its latest silence. That is for the watchdog's goroutine alone.
type watched struct {
	socket *socket
	id     string

	quietSince time.Time
	workingAt  time.Time // when the server was last known to be at work for it
	lostAt     time.Time // when the server first said that it was not; or zero
}

func newWatchdog(config *pgx.ConnConfig, limits Limits) *watchdog {
	return &watchdog{server: server{config: config}, limits: limits}
}

// watch lasts until the socket is closed. The goroutine runs for as long as there is one to watch.
func (w *watchdog) watch(s *socket, id string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.connections = append(w.connections, &watched{socket: s, id: id})
	if len(w.connections) == 1 {
		go w.run()
	}
}

// checkBeforeReuse has the pool take another connection in place of one that may be silent. The caller never notices.
func (w *watchdog) checkBeforeReuse(ctx context.Context, conn *pgx.Conn) error {
	heardAt := socketOf(conn).current().heardAt
	if w.doubts(heardAt) {
		return driver.ErrBadConn
	}
	began := time.Now()
	if began.Sub(heardAt) < w.limits.Doubt {
		return nil
	}
	pinging, stop := context.WithTimeout(ctx, w.limits.Doubt)
	defer stop()
	if err := conn.Ping(pinging); err != nil {
		w.doubtOlderThan(began)
		return driver.ErrBadConn
	}
	return nil
}

// doubtOlderThan spares each idle connection a wait of its own: they fall silent together, and new ones cost little.
func (w *watchdog) doubtOlderThan(moment time.Time) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if moment.After(w.doubtedAt) {
		w.doubtedAt = moment
	}
}

func (w *watchdog) doubts(heardAt time.Time) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	return heardAt.Before(w.doubtedAt)
}

func (w *watchdog) run() {
	for {
		time.Sleep(w.limits.Doubt / 2)
		open := w.stillOpen()
		if len(open) == 0 {
			return
		}
		if silent := w.silent(open); len(silent) > 0 {
			w.examine(silent)
		}
	}
}

func (w *watchdog) stillOpen() []*watched {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.connections = slices.DeleteFunc(w.connections, func(c *watched) bool { return c.socket.current().closed })
	return slices.Clone(w.connections)
}

// silent returns the connections that have waited long enough to be doubted.
func (w *watchdog) silent(open []*watched) []*watched {
	var silent []*watched
	for _, c := range open {
		state := c.socket.current()
		if state.calls == 0 || time.Since(state.quietSince) < w.limits.Doubt {
			continue
		}
		if !state.quietSince.Equal(c.quietSince) {
			c.quietSince = state.quietSince
			c.workingAt = state.quietSince
			c.lostAt = time.Time{}
			w.doubtOlderThan(state.quietSince)
		}
		silent = append(silent, c)
	}
	return silent
}

// examine asks the server about the connections, and cuts off those that have reached a limit.
func (w *watchdog) examine(silent []*watched) {
	// Two attempts fit into the limit, in case the first meets a failover.
	ctx, stop := context.WithTimeout(context.Background(), w.limits.Unknown/2)
	defer stop()
	working, askErr := w.server.workingFor(ctx, idsOf(silent))
	var condemned []*watched
	for _, c := range silent {
		if askErr == nil {
			c.note(slices.Contains(working, c.id))
		}
		reason := w.overdue(c, askErr)
		if reason != nil && c.socket.condemn(c.quietSince, reason) {
			condemned = append(condemned, c)
		}
	}
	if len(condemned) > 0 && askErr == nil {
		// This comes first, since a command exits as soon as it has its error.
		// If it fails, the server's own timeouts free the locks.
		_ = w.server.end(ctx, idsOf(condemned))
	}
	for _, c := range condemned {
		_ = c.socket.Close() // whoever waits on it gets the reason
	}
}

func (c *watched) note(working bool) {
	if working {
		c.workingAt = time.Now()
		c.lostAt = time.Time{}
	} else if c.lostAt.IsZero() {
		c.lostAt = time.Now()
	}
}

// overdue returns why a connection is not worth waiting for, or nil.
func (w *watchdog) overdue(c *watched, askErr error) error {
	switch {
	case !c.lostAt.IsZero() && time.Since(c.lostAt) >= w.limits.Lost:
		return errors.New("PostgreSQL has lost the connection")
	case askErr != nil && time.Since(c.workingAt) >= w.limits.Unknown:
		return fmt.Errorf("PostgreSQL is silent, and cannot be asked why: %w", askErr)
	case time.Since(c.quietSince) >= w.limits.Working:
		return fmt.Errorf("PostgreSQL has worked or waited for a lock for %v", w.limits.Working)
	}
	return nil
}

func idsOf(connections []*watched) []string {
	ids := make([]string, len(connections))
	for i, c := range connections {
		ids[i] = c.id
	}
	return ids
}
