package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"regexp"
	"strings"

	"github.com/musubi/musubi/cmd/musubi/internal/config"
	"github.com/musubi/musubi/cmd/musubi/internal/demo"
	"github.com/musubi/musubi/cmd/musubi/internal/server"
	"github.com/musubi/musubi/cmd/musubi/internal/site"
	"github.com/musubi/musubi/spguard"
)

func (a *app) hubFile() string { return cmp.Or(a.config, "musubi.yaml") }

// eitherFile is for a command that works on a hub or on a guard.
func (a *app) eitherFile() string {
	if _, err := os.Stat(a.hubFile()); a.config == "" && err != nil {
		if _, err := os.Stat("guard.yaml"); err == nil {
			return "guard.yaml"
		}
	}
	return a.hubFile()
}

func (a *app) guardConfig() (*config.Guard, error) {
	return config.LoadGuard(cmp.Or(a.config, "guard.yaml"))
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
	return a.serve(c.Process, c.QueryTLS.Listen, func(ctx context.Context) (started, error) {
		hub, err := server.NewHub(ctx, c, a.env)
		if err != nil {
			return started{}, err
		}
		return started{hub, hub.Vitals, hub.Close, hub.Queries, hub.Authority.TLSConfig()}, hub.Start(ctx)
	})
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
	Serve    guardServeCmd    `cmd:"" default:"1" help:"Serve directories and applications to those who meet their requirements. Plain \"musubi guard\" does this."`
	Metadata guardMetadataCmd `cmd:"" help:"Print the guard's SAML metadata without starting it."`
	Snippet  guardSnippetCmd  `cmd:"" help:"Print the configuration with which a web server asks the guard."`
}

type guardServeCmd struct{}

func (guardServeCmd) Run(a *app) error {
	c, err := a.guardConfig()
	if err != nil {
		return err
	}
	return a.serve(c.Process, "", func(ctx context.Context) (started, error) {
		guarded, err := server.NewSite(ctx, c, a.env)
		if err != nil {
			return started{}, err
		}
		return started{handler: guarded, vitals: guarded.Vitals, close: guarded.Close}, nil
	})
}

type guardSnippetCmd struct {
	Server string `arg:"" enum:"nginx,caddy,traefik" help:"nginx, caddy or traefik."`
	App    string `default:"http://127.0.0.1:3000" placeholder:"URL" help:"Where the application listens."`
}

func (cmd guardSnippetCmd) Run(a *app) error {
	c, err := a.guardConfig()
	if err != nil {
		return err
	}
	if !regexp.MustCompile(`^https?://[\w.:\[\]-]+/?$`).MatchString(cmd.App) {
		return usageError("--app is a URL that ends after the host and port, such as http://127.0.0.1:3000")
	}
	if !c.ForwardAuth {
		return errors.New("write forward_auth: true in the guard's file first")
	}
	return site.Recipe(a.stdout, cmd.Server, c, strings.TrimSuffix(cmd.App, "/"))
}

type guardMetadataCmd struct {
	Counter bool `help:"Print it for the counter's operator: under a meaningless name, if the guard is anonymous there."`
}

func (cmd guardMetadataCmd) Run(a *app) error {
	c, err := a.guardConfig()
	if err != nil {
		return err
	}
	if cmd.Counter {
		return a.print(spguard.CounterMetadata(c.SP()))
	}
	return a.printMetadata(c.Server)
}

type demoCmd struct {
	Port uint16 `default:"8080" placeholder:"N" help:"The hub's port; the next three are used too. 0 takes any free ones."`
	Dir  string `placeholder:"D" help:"Keep the demo's files and groups here. By default they are removed when it stops."`
	Mail string `placeholder:"HOST:PORT" help:"A mail server on this machine. Without one, invitation links are shown to copy."`
}

func (c demoCmd) Run(a *app) (err error) {
	if c.Dir == "" {
		if c.Dir, err = os.MkdirTemp("", "musubi-demo-"); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, os.RemoveAll(c.Dir)) }()
	}
	return demo.Run(a.ctx, demo.Options{Port: int(c.Port), Dir: c.Dir, Mail: c.Mail}, a.env, func(d *demo.Demo) error {
		_, err := io.WriteString(a.stdout, d.Guide()+"ready "+d.Hub+"\n")
		return err
	})
}
