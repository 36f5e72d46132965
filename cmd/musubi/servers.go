package main

import (
	"cmp"
	"errors"
	"io"
	"net"
	"net/http"
	"os"

	"github.com/musubi/musubi/cmd/musubi/internal/config"
	"github.com/musubi/musubi/cmd/musubi/internal/demo"
	"github.com/musubi/musubi/cmd/musubi/internal/server"
	"github.com/musubi/musubi/spguard"
)

func (a *app) hubFile() string { return cmp.Or(a.config, "musubi.yaml") }

func (a *app) guardConfig() (*config.Guard, error) {
	return config.LoadGuard(cmp.Or(a.config, "guard.yaml"))
}

func (a *app) serve(c config.Server, handler http.Handler) error {
	listener, err := net.Listen("tcp", c.Listen)
	if err != nil {
		return err
	}
	if err := a.say("ready %s", c.URL); err != nil {
		return errors.Join(err, listener.Close())
	}
	return server.Serve(a.ctx, listener, handler, a.env)
}

type serveCmd struct{}

func (serveCmd) Run(a *app) error {
	c, err := config.LoadHub(a.hubFile())
	if err != nil {
		return err
	}
	hub, err := server.NewHub(a.ctx, c, a.env)
	if err != nil {
		return err
	}
	return errors.Join(a.serve(c.Server, hub), hub.Store.Close())
}

type guardCmd struct {
	Serve    guardServeCmd    `cmd:"" default:"1" help:"Serve directories to those who meet their requirements. Plain \"musubi guard\" does this."`
	Metadata guardMetadataCmd `cmd:"" help:"Print the guard's SAML metadata without starting it."`
}

type guardServeCmd struct{}

func (guardServeCmd) Run(a *app) error {
	c, err := a.guardConfig()
	if err != nil {
		return err
	}
	site, err := server.NewSite(a.ctx, c, a.env)
	if err != nil {
		return err
	}
	return a.serve(c.Server, site)
}

type guardMetadataCmd struct{}

func (guardMetadataCmd) Run(a *app) error {
	c, err := a.guardConfig()
	if err != nil {
		return err
	}
	metadata, err := spguard.Metadata(c.SP())
	if err == nil {
		_, err = a.stdout.Write(metadata)
	}
	return err
}

type demoCmd struct {
	Port uint16 `default:"8080" placeholder:"N" help:"The hub's port; the next three are used too. 0 takes any free ones."`
	Dir  string `placeholder:"D" help:"Keep the demo's files and groups here. By default they are removed when it stops."`
}

func (c demoCmd) Run(a *app) (err error) {
	if c.Dir == "" {
		if c.Dir, err = os.MkdirTemp("", "musubi-demo-"); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, os.RemoveAll(c.Dir)) }()
	}
	return demo.Run(a.ctx, int(c.Port), c.Dir, a.env, func(d *demo.Demo) error {
		_, err := io.WriteString(a.stdout, d.Guide()+"ready "+d.Hub+"\n")
		return err
	})
}
