package main

import (
	"cmp"
	"errors"
	"io"
	"net"
	"net/http"
	"os"
	"strings"

	"github.com/musubi/musubi/cmd/musubi/internal/config"
	"github.com/musubi/musubi/cmd/musubi/internal/demo"
	"github.com/musubi/musubi/cmd/musubi/internal/server"
	"github.com/musubi/musubi/spguard"
)

func (a *app) hubFile() string { return cmp.Or(a.config, "musubi.yaml") }

func (a *app) guardConfig() (*config.Guard, error) {
	return config.LoadGuard(cmp.Or(a.config, "guard.yaml"))
}

// serve takes the port before it starts anything, so that a second server changes nothing for the first.
func (a *app) serve(c config.Server, start func() (http.Handler, error)) error {
	listener, err := net.Listen("tcp", c.Listen)
	if err != nil {
		return err
	}
	handler, err := start()
	if err == nil {
		err = a.say("ready %s", c.URL)
	}
	if err != nil {
		return errors.Join(err, listener.Close())
	}
	return server.Serve(a.ctx, listener, handler, a.env)
}

func (a *app) printMetadata(c config.Server) error {
	metadata, err := spguard.Metadata(c.SP())
	if err != nil {
		return err
	}
	if missing := c.Unregistrable(); len(missing) > 0 && strings.HasPrefix(c.URL, "https:") {
		a.env.Logger.Warn("a federation's registrar will ask for more", "keys", strings.Join(missing, ", "))
	}
	_, err = a.stdout.Write(metadata)
	return err
}

type serveCmd struct{}

func (serveCmd) Run(a *app) error {
	c, err := config.LoadHub(a.hubFile())
	if err != nil {
		return err
	}
	var hub *server.Hub
	err = a.serve(c.Server, func() (_ http.Handler, err error) {
		if hub, err = server.NewHub(a.ctx, c, a.env); err != nil {
			return nil, err
		}
		return hub, hub.Store.SetOperators(a.ctx, operator, c.Operators)
	})
	if hub != nil {
		err = errors.Join(err, hub.Store.Close())
	}
	return err
}

type metadataCmd struct{}

func (metadataCmd) Run(a *app) error {
	c, err := config.LoadHub(a.hubFile())
	if err != nil {
		return err
	}
	return a.printMetadata(c.Server)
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
	return a.serve(c.Server, func() (http.Handler, error) { return server.NewSite(a.ctx, c, a.env) })
}

type guardMetadataCmd struct{}

func (guardMetadataCmd) Run(a *app) error {
	c, err := a.guardConfig()
	if err != nil {
		return err
	}
	return a.printMetadata(c.Server)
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
