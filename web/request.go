package web

import (
	"cmp"
	"context"
	"embed"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"github.com/labstack/echo/v4"

	"github.com/musubi/musubi/attrauth/idp"
	"github.com/musubi/musubi/spguard"
	"github.com/musubi/musubi/spguard/page"
	"github.com/musubi/musubi/vo"
)

//go:embed templates texts
var pageFiles embed.FS

var pages = page.Must(pageFiles)

// request is what a handler works with.
type request struct {
	echo.Context
	*site
	ctx     context.Context
	who     *spguard.Person // nil if nobody is signed in
	account vo.AccountID
	actor   vo.Actor
}

func (s *site) request(c echo.Context) *request {
	r := &request{Context: c, site: s, ctx: c.Request().Context()}
	if r.who = spguard.From(r.ctx); r.who == nil {
		r.who = s.Guard.Who(c.Request())
	}
	r.account = idp.AccountOf(r.who)
	r.actor = vo.As(r.account)
	return r
}

func (s *site) handler(h func(*request) error) echo.HandlerFunc {
	return func(c echo.Context) error { return h(s.request(c)) }
}

func (r *request) field(name string) string { return r.Request().PostFormValue(name) }

// idField is 0, which names nothing, if the field is no number.
func idField[ID ~int64](r *request, name string) ID {
	id, _ := strconv.ParseInt(r.field(name), 10, 64)
	return ID(id)
}

// content is what every template gets, around its own Page.
type content[Page any] struct {
	Page    Page
	CSRF    string
	Done    string // what has just been done
	Problem string // why it has not
	Back    *wayBack
}

// The things that a redirect can report as done.
var notices = []string{"created", "joined", "left", "removed", "role", "withheld", "connection", "revoked", "factor_added", "factor_removed", "saved", "withdrawn"}

func viewOf[Page any](r *request, template string, data Page) page.View[content[Page]] {
	view := page.View[content[Page]]{Template: template, Site: r.Name, Home: "/", Data: content[Page]{Page: data, Back: r.wayBack()}}
	if r.who != nil {
		view.Who = cmp.Or(r.who.Name(), r.who.IDP)
	}
	view.Data.CSRF, _ = r.Get("csrf").(string)
	if done := r.QueryParam("done"); slices.Contains(notices, done) {
		view.Data.Done = done
	}
	// Browsers hold a form's redirects to the policy too, and a sign-in goes on to other sites.
	view.PostsAway = r.Path() == idp.ContinuePath
	return view
}

func render[Page any](r *request, view page.View[content[Page]]) error {
	return page.Render(pages, r.Response(), r.Request(), view)
}

// show renders a page. With a problem, it is the page that the person came from, saying what is wrong.
func show[Page any](r *request, template string, data Page, problem error) error {
	view := viewOf(r, template, data)
	if problem != nil {
		view.Status, view.Data.Problem = explain(problem)
	}
	if view.Status == http.StatusInternalServerError {
		r.site.Logger.ErrorContext(r.ctx, "request failed", "route", r.Path(), "error", problem)
	}
	return render(r, view)
}

func (r *request) redirect(path, done string) error {
	if done != "" {
		path += "?done=" + done
	}
	return r.Redirect(http.StatusSeeOther, path)
}

func groupPath(slug string) string { return "/groups/" + url.PathEscape(slug) }

// The refusals that pages can meet. Each has a text in the catalogue.
var statuses = map[*vo.Refusal]int{
	vo.ErrForbidden:         http.StatusForbidden,
	vo.ErrSuspended:         http.StatusForbidden,
	vo.ErrSponsor:           http.StatusForbidden,
	vo.ErrNoAccount:         http.StatusForbidden,
	vo.ErrNoGroup:           http.StatusNotFound,
	vo.ErrNotMember:         http.StatusNotFound,
	vo.ErrNoInvitation:      http.StatusNotFound,
	vo.ErrNoService:         http.StatusNotFound,
	vo.ErrNoRight:           http.StatusNotFound,
	vo.ErrNotNamed:          http.StatusNotFound,
	vo.ErrInvitationUsed:    http.StatusGone,
	vo.ErrInvitationExpired: http.StatusGone,
	vo.ErrLastAdmin:         http.StatusConflict,
	vo.ErrSlugTaken:         http.StatusConflict,
	vo.ErrBadName:           http.StatusUnprocessableEntity,
	vo.ErrBadNote:           http.StatusUnprocessableEntity,
	vo.ErrBadSlug:           http.StatusUnprocessableEntity,
	vo.ErrWrongCode:         http.StatusUnprocessableEntity,
	vo.ErrBadPasskey:        http.StatusUnprocessableEntity,
	vo.ErrStaleForm:         http.StatusUnprocessableEntity,
	vo.ErrLocked:            http.StatusTooManyRequests,
	vo.ErrNoFactor:          http.StatusNotFound,
	vo.ErrNoPasskeys:        http.StatusNotFound,
	vo.ErrNeedsFactor:       http.StatusForbidden,
	vo.ErrWrongNetwork:      http.StatusForbidden,
	vo.ErrBadRole:           http.StatusUnprocessableEntity,
}

// explain returns the status for an error and the name of its text.
func explain(err error) (status int, problem string) {
	if refusal, ok := errors.AsType[*vo.Refusal](err); ok && statuses[refusal] != 0 {
		return statuses[refusal], refusal.Code()
	}
	httpErr, ok := errors.AsType[*echo.HTTPError](err)
	switch {
	case !ok || httpErr.Code >= http.StatusInternalServerError:
		return http.StatusInternalServerError, "internal"
	case httpErr.Code == http.StatusNotFound || httpErr.Code == http.StatusMethodNotAllowed:
		return httpErr.Code, "no_page"
	}
	return httpErr.Code, "bad_form"
}

func (s *site) showError(err error, c echo.Context) {
	if !c.Response().Committed {
		err = show(s.request(c), "error", struct{}{}, err)
	}
	if err != nil {
		s.Logger.ErrorContext(c.Request().Context(), "page not shown", "route", c.Path(), "error", err)
	}
}
