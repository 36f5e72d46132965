package main

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"time"

	"github.com/musubi/musubi/cmd/musubi/internal/config"
	"github.com/musubi/musubi/cmd/musubi/internal/server"
	"github.com/musubi/musubi/vo"
)

// console is the operator's hold on the hub's database.
type console struct {
	*app
	hub   *config.Hub
	store *vo.Store
}

var operator = vo.Console()

func (a *app) withStore(use func(console) error) error {
	hub, err := config.LoadHub(a.hubFile())
	if err != nil {
		return err
	}
	if _, err := os.Stat(hub.Store().Path); errors.Is(err, fs.ErrNotExist) && hub.Store().URL == "" {
		a.env.Logger.Warn("starting a new database, since there is none", "path", hub.Store().Path)
	}
	store, err := server.OpenStore(a.ctx, hub, a.env)
	if err != nil {
		return err
	}
	return errors.Join(use(console{a, hub, store}), store.Close())
}

func (a *app) withAccount(name string, use func(console, vo.Account) error) error {
	return a.withStore(func(c console) error {
		account, err := c.store.FindAccount(c.ctx, operator, name)
		if err != nil {
			return err
		}
		return use(c, account)
	})
}

// confirm says what was done, unless it failed.
func (a *app) confirm(err error, format string, args ...any) error {
	if err != nil {
		return err
	}
	return a.say(format, args...)
}

type personArg struct {
	Person string `arg:"" help:"The person's ePPN."`
}

type personCmd struct {
	Suspend      suspendCmd      `cmd:"" help:"Stop a person from using the hub, inheriting and sponsoring."`
	Restore      restoreCmd      `cmd:"" help:"End a suspension."`
	ResetFactors resetFactorsCmd `cmd:"" help:"Remove all of a person's second factors, once you have made sure who is asking."`
}

type (
	suspendCmd struct{ personArg }
	restoreCmd struct{ personArg }
)

func (p suspendCmd) Run(a *app) error { return p.suspend(a, true, "%s is suspended.") }
func (p restoreCmd) Run(a *app) error { return p.suspend(a, false, "%s is not suspended.") }

func (p personArg) suspend(a *app, suspended bool, done string) error {
	return a.withAccount(p.Person, func(c console, account vo.Account) error {
		return c.confirm(c.store.SetSuspended(c.ctx, operator, account.Person.ID, suspended), done, account.Person)
	})
}

type resetFactorsCmd struct {
	personArg
	Reason string `help:"Why, and how you made sure who is asking; for the audit log."`
}

func (cmd resetFactorsCmd) Run(a *app) error {
	return a.withAccount(cmd.Person, func(c console, account vo.Account) error {
		return c.confirm(c.store.ResetFactors(c.ctx, operator, account.Person.ID, cmd.Reason), "%s has no second factor now, and can set one up again.", account.Person)
	})
}

type auditCmd struct {
	reporting
	Group   string `placeholder:"SLUG" help:"Only this group's events."`
	Service string `placeholder:"ID" help:"Only this service's events."`
	Last    uint16 `placeholder:"N" help:"Only the latest N events."`
}

func (cmd auditCmd) Run(a *app) error {
	return a.withStore(func(c console) error {
		found, err := c.store.Audit(c.ctx, operator, vo.AuditFilter{Group: cmd.Group, Service: cmd.Service, Last: int(cmd.Last)})
		if err != nil {
			return err
		}
		events := found.Items
		slices.Reverse(events)
		name := func(p *vo.Person, nobody string) string {
			if p == nil {
				return nobody
			}
			return p.String()
		}
		return cmd.report(a, events, func(l *lines) {
			l.add("TIME\tBY\tACTION\tGROUP\tSERVICE\tPERSON\tDETAIL")
			for _, e := range events {
				l.add("%s\t%s\t%s\t%s\t%s\t%s\t%s", e.At.Format(time.RFC3339), name(e.Actor, "command line"), e.Action, e.Group, e.Service, name(e.Person, ""), e.Detail)
			}
		})
	})
}
