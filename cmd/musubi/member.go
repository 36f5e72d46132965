package main

import (
	"errors"
	"fmt"

	"github.com/musubi/musubi/vo"
)

type memberCmd struct {
	Add    memberAddCmd    `cmd:"" help:"Add someone who has signed in at the hub."`
	Remove memberRemoveCmd `cmd:"" help:"Remove a member."`
	Role   memberRoleCmd   `cmd:"" help:"Change a member's role."`
	List   memberListCmd   `cmd:"" help:"List a group's members."`
}

type memberAddCmd struct {
	groupArg
	personArg
	Role vo.Role `enum:"member,admin" default:"member" help:"member or admin."`
}

func (cmd memberAddCmd) Run(a *app) error {
	err := a.withAccount(cmd.Person, func(c console, account vo.Account) error {
		return c.confirm(c.store.AddMember(c.ctx, operator, cmd.Slug, account.Person.ID, cmd.Role), "%s is in %s.", account.Person, cmd.Slug)
	})
	if errors.Is(err, vo.ErrNoPerson) {
		return fmt.Errorf("%w; check the spelling, or send them a link from: musubi group invite %s", err, cmd.Slug)
	}
	return err
}

type memberRemoveCmd struct {
	groupArg
	personArg
}

func (cmd memberRemoveCmd) Run(a *app) error {
	return a.withAccount(cmd.Person, func(c console, account vo.Account) error {
		return c.confirm(c.store.RemoveMember(c.ctx, operator, cmd.Slug, account.Person.ID), "%s is removed from %s.", account.Person, cmd.Slug)
	})
}

type memberRoleCmd struct {
	groupArg
	personArg
	Role vo.Role `arg:"" enum:"member,admin" help:"member or admin."`
}

func (cmd memberRoleCmd) Run(a *app) error {
	return a.withAccount(cmd.Person, func(c console, account vo.Account) error {
		return c.confirm(c.store.SetRole(c.ctx, operator, cmd.Slug, account.Person.ID, cmd.Role), "%s has the role %s in %s.", account.Person, cmd.Role, cmd.Slug)
	})
}

type memberListCmd struct {
	groupArg
	reporting
}

func (cmd memberListCmd) Run(a *app) error {
	return cmd.withGroup(a, func(g *vo.Group) error {
		return cmd.report(a, g.Members, func(l *lines) { describeMembers(l, g.Members) })
	})
}

func describeMembers(l *lines, members []vo.Member) {
	l.add("PERSON\tROLE\tNAME")
	for _, m := range members {
		role := string(m.Role)
		if m.Sponsor {
			role += ", sponsor"
		}
		l.add("%s\t%s\t%s", m.Person, role, m.Name)
	}
}
