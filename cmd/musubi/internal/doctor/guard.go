package doctor

import (
	"cmp"
	"context"
	"errors"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/musubi/musubi/cmd/musubi/internal/config"
	"github.com/musubi/musubi/migrations"
	"github.com/musubi/musubi/spguard"
	"github.com/musubi/musubi/spguard/ticket"
)

// Guard examines one.
func Guard(ctx context.Context, c *config.Guard, now func() time.Time) ([]Finding, error) {
	return examine(ctx, c.Server, c.SP(), now, "musubi guard metadata", func(e *exam) {
		if c.Database == "" {
			e.note("database", OK, "", "sessions are in memory, so a restart signs everyone out")
		} else if at := (migrations.Database{Path: filepath.Join(c.Data, "sessions.db"), URL: c.Database.PostgreSQL()}); e.reaches(at) {
			e.note("database", OK, "", "%s answers", at)
		}
		if c.Hub != "" && e.own != nil {
			e.atHub(c)
		}
		if c.ForwardAuth && len(c.Proxies) == 0 && !strings.HasPrefix(c.URL, "https:") {
			e.note("url", Warning, "List the web server's address under proxies.", "the web server that asks is not listed, so clients' addresses are unknown")
		}
		for _, p := range c.Paths {
			e.content(p)
		}
	})
}

func (e *exam) atHub(c *config.Guard) {
	const register = "Register the output of musubi guard metadata at the hub: under My services, or with musubi service apply."
	service, err := spguard.Registration(e.ctx, e.sp)
	_, refused := errors.AsType[*ticket.Problem](err)
	switch {
	case refused && strings.Contains(err.Error(), ticket.ErrAudience.Error()):
		e.note("registration", Problem, "Write the key hub exactly as the hub writes its own url.", "%v", err)
		return
	case refused || err != nil && service != nil:
		e.note("registration", Problem, register+" If the clock is named below, mend that first.", "%v", err)
		return
	case err != nil:
		e.note("registration", Problem, "Check the key hub, and that this machine may reach it.", "%v", err)
		return
	case len(c.Metadata) == 0 && service.Metadata == "":
		e.note("registration", Problem, "Register it with sign_in: hub, or list the institutions under metadata.", "the service %s signs in at institutions, and this guard knows none", service.ID)
	case len(c.Metadata) > 0 && service.Metadata != "" && !e.trusts(ticket.Issuer(c.Hub)):
		e.note("registration", Problem, "Register it with sign_in: institution, or leave out metadata.", "the service %s signs in through the hub, and this guard at institutions", service.ID)
	default:
		e.note("registration", OK, "", "the hub knows this guard as the service %s", service.ID)
	}
	for _, p := range c.Paths {
		for _, name := range p.Rights {
			if !slices.ContainsFunc(service.Rights, func(o ticket.Offer) bool { return o.Name == name }) {
				e.note("registration", Problem, "Add the right to the service at the hub, or correct its name here.", "%s requires the right %s, which the service does not have", p.Prefix, name)
			}
		}
	}
}

func (e *exam) trusts(entityID string) bool {
	if e.set == nil {
		return false
	}
	_, err := e.set.Entity(e.ctx, entityID)
	return err == nil
}

func (e *exam) content(p config.Path) {
	if p.Dir != "" {
		if _, err := os.ReadDir(p.Dir); err != nil {
			e.note("paths", Problem, "Make the directory, and let the guard's user read it.", "%s: %v", p.Prefix, err)
			return
		}
	}
	if p.Proxy != nil {
		if err := e.dial(net.JoinHostPort(p.Proxy.Hostname(), cmp.Or(p.Proxy.Port(), p.Proxy.Scheme))); err != nil {
			e.note("paths", Problem, "Start the application, or correct proxy.", "%s: %v", p.Prefix, err)
			return
		}
	}
	if p.Dir != "" || p.Proxy != nil {
		e.note("paths", OK, "", "%s has something to serve", p.Prefix)
	}
}
