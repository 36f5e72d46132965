// Package web is the hub's pages: groups, invitations, second factors, and the steps of a sign-in through the hub.
//
// Make the hub's guard and IdP as package idp describes, and serve what [New] returns:
//
//	mux.Handle("/saml/", guard)
//	mux.Handle("/", web.New(web.Config{URL: hubURL, Name: "Musubi", Store: store, Factors: factors, Guard: guard, IDP: i}))
//
// The pages decide nothing: package vo checks every permission.
package web

import (
	"cmp"
	"log/slog"
	"net/http"
	"slices"
	"strings"

	"github.com/labstack/echo/v4"
	"github.com/labstack/echo/v4/middleware"

	"github.com/musubi/musubi/attrauth"
	"github.com/musubi/musubi/attrauth/idp"
	"github.com/musubi/musubi/spguard"
	"github.com/musubi/musubi/vo"
)

const maxForm = 64 << 10

// Config configures the pages.
type Config struct {
	URL     string // the hub's, as browsers see it
	Name    string // shown in the header
	Store   *vo.Store
	Factors *vo.Factors
	Guard   *spguard.Guard
	IDP     *idp.IDP
	Logger  *slog.Logger // default slog.Default()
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

	csrf := middleware.CSRFWithConfig(middleware.CSRFConfig{
		TokenLookup: "form:csrf", CookieName: s.cookieName("csrf"), CookiePath: "/",
		CookieSecure: s.secure, CookieHTTPOnly: true, CookieSameSite: http.SameSiteLaxMode,
		ErrorHandler: func(error, echo.Context) error { return echo.ErrForbidden },
	})
	// Someone who is only known can set up and use second factors, and so become signed in.
	known := []echo.MiddlewareFunc{echo.WrapMiddleware(c.Guard.Require()), parseForm, csrf}
	signedIn := append(slices.Clip(known), s.protect)
	get := func(path string, h func(*request) error, m ...echo.MiddlewareFunc) {
		e.Match([]string{http.MethodGet, http.MethodHead}, path, s.handler(h), m...)
	}
	post := func(path string, h func(*request) error) { e.POST(path, s.handler(h), signedIn...) }

	e.Match([]string{http.MethodGet, http.MethodPost}, attrauth.SignOnPath, s.handler(signOn))
	e.Match([]string{http.MethodGet, http.MethodPost}, attrauth.LogoutPath, s.handler(logout))
	e.GET(idp.ContinuePath, s.handler(continueSignIn), csrf)
	for path, h := range map[string]func(*request) error{"": account, "/confirm": confirmFactor, "/app": offerApp, "/passkey": offerPasskey} {
		get(accountPath+path, h, known...)
	}
	for path, h := range map[string]func(*request) error{
		"/verify": verifyFactor, "/account/withdraw": withdrawConsent,
		"/account/app": addApp, "/account/passkey": addPasskey, "/account/remove": removeFactor,
		"/account/codes": newRecoveryCodes, "/account/always": setAlwaysAsk,
	} {
		e.POST(path, s.handler(h), known...)
	}

	get("/", home, s.protect)
	post("/consent", decide)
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
