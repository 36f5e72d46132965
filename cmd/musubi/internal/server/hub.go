package server

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"path/filepath"

	"github.com/musubi/musubi/attrauth"
	"github.com/musubi/musubi/cmd/musubi/internal/config"
	"github.com/musubi/musubi/spguard"
	"github.com/musubi/musubi/spguard/federation"
	"github.com/musubi/musubi/vo"
	"github.com/musubi/musubi/web"
)

// Hub is the hub's handler with its store, which the caller closes.
type Hub struct {
	http.Handler
	Store *vo.Store
}

// OpenStore opens the hub's database, also beside a running hub.
func OpenStore(ctx context.Context, c *config.Hub, env Env) (*vo.Store, error) {
	return vo.Open(ctx, vo.Options{Path: c.Database(), Now: env.Now})
}

// NewHub makes the hub, and whatever keys and tables it lacks.
func NewHub(ctx context.Context, c *config.Hub, env Env) (*Hub, error) {
	store, err := OpenStore(ctx, c, env)
	if err != nil {
		return nil, err
	}
	handler, err := hubRoutes(ctx, c, store, env)
	if err != nil {
		return nil, errors.Join(err, store.Close())
	}
	return &Hub{handler, store}, nil
}

func hubRoutes(ctx context.Context, c *config.Hub, store *vo.Store, env Env) (http.Handler, error) {
	sp := c.SP()
	sp.Account, sp.Proxy, sp.Logger, sp.Now = web.SignIns(store), true, env.Logger, env.Now
	guard, err := spguard.New(ctx, sp)
	if err != nil {
		return nil, err
	}
	authority, err := attrauth.New(attrauth.Config{
		URL: c.URL, Dir: c.Data, Store: store, Federation: guard.Federation(), Logger: env.Logger, Now: env.Now,
	})
	if err != nil {
		return nil, err
	}
	mux := http.NewServeMux()
	mux.Handle("/saml/", guard)
	mux.Handle(attrauth.Prefix, authority)
	mux.Handle("/", web.New(web.Config{URL: c.URL, Name: c.Name, Store: store, Guard: guard, Logger: env.Logger}))
	return mux, nil
}

// ApplyService registers the service in a file.
func ApplyService(ctx context.Context, c *config.Hub, store *vo.Store, path string, env Env) (vo.Registration, error) {
	registration, err := config.LoadService(path, config.Directory{
		Group: func(slug string) error {
			if _, err := store.Group(ctx, vo.Console(), slug); err != nil {
				return fmt.Errorf("%w; a group must exist before a service names it", err)
			}
			return nil
		},
		Entity: func(entityID string) (*federation.Entity, error) {
			set, err := federation.Open(ctx, federation.Config{Sources: c.Metadata, Dir: filepath.Join(c.Data, "metadata"), Logger: env.Logger, Now: env.Now})
			if err != nil {
				return nil, err
			}
			return set.Entity(ctx, entityID)
		},
	})
	if err != nil {
		return registration, err
	}
	return registration, store.ApplyService(ctx, vo.Console(), registration)
}
