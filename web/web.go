// Package web is the hub's pages: sign in, create a group, invite, and see what a group carries.
//
// Make the hub's guard with [SignIns] as its Account function, and serve what [New] returns:
//
//	guard, err := spguard.New(ctx, spguard.Config{URL: hubURL, Dir: "data", Account: web.SignIns(store), Proxy: true})
//	...
//	mux.Handle("/saml/", guard)
//	mux.Handle("/", web.New(web.Config{URL: hubURL, Name: "Musubi", Store: store, Guard: guard}))
//
// The pages decide nothing: package vo checks every permission.
package web

import (
	"cmp"
	"context"
	"log/slog"
	"net/http"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"
	"github.com/labstack/echo/v4/middleware"

	"github.com/musubi/musubi/spguard"
	"github.com/musubi/musubi/spguard/rule"
	"github.com/musubi/musubi/vo"
)

const maxForm = 64 << 10

// Config configures the pages.
type Config struct {
	URL    string // the hub's, as browsers see it
	Name   string // shown in the header
	Store  *vo.Store
	Guard  *spguard.Guard
	Logger *slog.Logger // default slog.Default()
}

// SignIns returns the guard's Account function, which records each sign-in in the store.
func SignIns(store *vo.Store) func(context.Context, rule.Person) (string, error) {
	return func(ctx context.Context, p rule.Person) (string, error) {
		account, err := store.SignIn(ctx, p)
		return strconv.FormatInt(int64(account), 10), err
	}
}

type site struct {
	Config
	secure bool
}

// New returns the handler of all the pages.
func New(c Config) http.Handler {
	c.Logger = cmp.Or(c.Logger, slog.Default())
	s := &site{c, strings.HasPrefix(c.URL, "https:")}
	e := echo.New()
	e.HTTPErrorHandler = s.showError
	e.Pre(middleware.RemoveTrailingSlash())

	signedIn := []echo.MiddlewareFunc{
		echo.WrapMiddleware(c.Guard.Require()),
		parseForm,
		middleware.CSRFWithConfig(middleware.CSRFConfig{
			TokenLookup: "form:csrf", CookieName: s.cookieName("csrf"), CookiePath: "/",
			CookieSecure: s.secure, CookieHTTPOnly: true, CookieSameSite: http.SameSiteLaxMode,
			ErrorHandler: func(error, echo.Context) error { return echo.ErrForbidden },
		}),
	}
	get := func(path string, h func(*request) error, m ...echo.MiddlewareFunc) {
		e.Match([]string{http.MethodGet, http.MethodHead}, path, s.handler(h), m...)
	}
	post := func(path string, h func(*request) error) { e.POST(path, s.handler(h), signedIn...) }

	get("/", home)
	get("/access", access, signedIn...)
	get("/create", newGroup, signedIn...)
	post("/create", createGroup)
	get("/gr/:slug", toGroup)
	get("/gr/:slug/admin", toGroup)
	get("/groups/:slug", group, signedIn...)
	get("/groups/:slug/leave", confirmLeaving, signedIn...)
	post("/groups/:slug/leave", leave)
	post("/groups/:slug/remove", removeMember)
	post("/groups/:slug/role", setRole)
	post("/groups/:slug/withhold", withhold)
	post("/groups/:slug/connect", connect)
	post("/groups/:slug/invite", invite)
	post("/groups/:slug/renew", renewInvitation)
	post("/groups/:slug/revoke", revokeInvitation)
	get(invitePath+":secret", viewInvitation, signedIn...)
	post(invitePath+":secret", acceptInvitation)
	return e
}

// parseForm refuses a form that cannot be read whole; echo would go on with empty values.
func parseForm(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		r := c.Request()
		r.Body = http.MaxBytesReader(c.Response(), r.Body, maxForm)
		if err := r.ParseForm(); err != nil {
			return echo.ErrBadRequest.WithInternal(err)
		}
		return next(c)
	}
}

func (s *site) cookieName(name string) string {
	if s.secure {
		return "__Host-musubi_" + name // a sibling subdomain cannot set it
	}
	return "musubi_" + name
}
