package web

import (
	"errors"
	"slices"

	"github.com/musubi/musubi/vo"
)

type homePage struct {
	Mine   []vo.GroupSummary
	Others []vo.GroupSummary // for operators
}

func home(r *request) error {
	if r.who == nil {
		return show(r, "welcome", struct{}{}, nil)
	}
	mine, err := r.Store.MyGroups(r.ctx, r.actor)
	if err != nil {
		return err
	}
	others, err := r.Store.AllGroups(r.ctx, r.actor)
	if err != nil && !errors.Is(err, vo.ErrForbidden) {
		return err
	}
	others = slices.DeleteFunc(others, func(g vo.GroupSummary) bool { return g.Role != "" })
	return show(r, "home", homePage{mine, others}, nil)
}

type createPage struct {
	Form    vo.NewGroup
	Carried []vo.Carriage
	Kept    []vo.Carriage // held, but not for sharing
}

func newGroup(r *request) error { return showCreate(r, vo.NewGroup{}, nil) }

func showCreate(r *request, form vo.NewGroup, problem error) error {
	rights, err := r.Store.PreviewGroup(r.ctx, r.actor)
	if err != nil {
		return err
	}
	data := createPage{Form: form}
	for _, right := range rights {
		if right.Carried() {
			data.Carried = append(data.Carried, right)
		} else {
			data.Kept = append(data.Kept, right)
		}
	}
	return show(r, "create", data, problem)
}

func createGroup(r *request) error {
	form := vo.NewGroup{Name: r.field("name"), Slug: r.field("slug")}
	slug, err := r.Store.CreateGroup(r.ctx, r.actor, form)
	if err != nil {
		return showCreate(r, form, err)
	}
	return r.redirect(groupPath(slug), "created")
}

type groupPage struct {
	*vo.Group
	Note   string // as typed
	Issued vo.Invitation
	Link   string // of Issued
}

func group(r *request) error { return showGroup(r, groupPage{}, nil) }

// toGroup makes isMemberOf values, which look like links, work as such.
func toGroup(r *request) error { return r.redirect(groupPath(r.Param("slug")), "") }

func showGroup(r *request, data groupPage, problem error) (err error) {
	if data.Group, err = r.Store.Group(r.ctx, r.actor, r.Param("slug")); err != nil {
		return err
	}
	return show(r, "group", data, problem)
}

// changed ends a change to a group on its page, either way.
func changed(r *request, done string, err error) error {
	if err != nil {
		return showGroup(r, groupPage{}, err)
	}
	return r.redirect(groupPath(r.Param("slug")), done)
}

func removeMember(r *request) error {
	return changed(r, "removed", r.Store.RemoveMember(r.ctx, r.actor, r.Param("slug"), idField[vo.PersonID](r, "person")))
}

func setRole(r *request) error {
	return changed(r, "role", r.Store.SetRole(r.ctx, r.actor, r.Param("slug"), idField[vo.PersonID](r, "person"), vo.Role(r.field("role"))))
}

// In withhold and connect, only the explicit value opens anything.

func withhold(r *request) error {
	return changed(r, "withheld", r.Store.SetWithheld(r.ctx, r.actor, r.Param("slug"), r.field("service"), r.field("right"), r.field("share") != "yes"))
}

func connect(r *request) error {
	return changed(r, "connection", r.Store.SetConnected(r.ctx, r.actor, r.Param("slug"), r.field("service"), r.field("agree") == "yes"))
}

type leavePage struct {
	*vo.Group
	Me vo.Member
}

func leaving(r *request) (leavePage, error) {
	g, err := r.Store.Group(r.ctx, r.actor, r.Param("slug"))
	if err != nil {
		return leavePage{}, err
	}
	i := slices.IndexFunc(g.Members, func(m vo.Member) bool { return m.Self })
	if i < 0 {
		return leavePage{}, vo.ErrNotMember
	}
	return leavePage{g, g.Members[i]}, nil
}

func confirmLeaving(r *request) error {
	data, err := leaving(r)
	if err != nil {
		return err
	}
	return show(r, "leave", data, nil)
}

func leave(r *request) error {
	data, err := leaving(r)
	if err != nil {
		return err
	}
	if err := r.Store.RemoveMember(r.ctx, r.actor, data.Slug, data.Me.ID); err != nil {
		return showGroup(r, groupPage{}, err)
	}
	return r.redirect("/", "left")
}
