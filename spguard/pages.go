package spguard

import (
	"cmp"
	"crypto/rand"
	"embed"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/musubi/musubi/spguard/internal/sso"
	"github.com/musubi/musubi/spguard/page"
	"github.com/musubi/musubi/spguard/rule"
	"github.com/musubi/musubi/spguard/samlwire"
)

//go:embed templates texts
var pageFiles embed.FS

var pages = page.Must(pageFiles)

type screen[Data any] = page.View[Data]

func show[Data any](g *Guard, w http.ResponseWriter, r *http.Request, view screen[Data]) {
	view.Site = cmp.Or(g.config.About.Names[page.Language(r)], g.config.Name)
	// The guard's other routes do not answer alike twice.
	if view.Routes = routesPath; r.Method == http.MethodGet && (r.URL.Path == loginPath || !strings.HasPrefix(r.URL.Path, routesPath+"/")) {
		view.Again = cmp.Or(r.RequestURI, r.URL.RequestURI())
	}
	if err := page.Render(pages, w, r, view); err != nil {
		g.config.Logger.ErrorContext(r.Context(), "page not shown", "page", view.Template, "error", err)
	}
}

func (g *Guard) chooseLanguage(w http.ResponseWriter, r *http.Request) {
	page.Choose(w, r.FormValue("lang"))
	target := g.localPath(r.FormValue("return"))
	if query, isLogin := strings.CutPrefix(r.FormValue("return"), loginPath); isLogin {
		values, _ := url.ParseQuery(strings.TrimPrefix(query, "?")) // what is damaged is left out
		target = loginPath + "?" + values.Encode()
	}
	http.Redirect(w, r, g.config.URL+target, http.StatusSeeOther)
}

// reference appears on a page and in the log, so that an operator can find one from the other.
func reference() string { return rand.Text()[:8] }

func (s *session) who() string {
	if s == nil {
		return ""
	}
	if s.Hub {
		return cmp.Or(s.Person.Name(), fmt.Sprintf("%.8s", s.Person.Attributes.First(rule.PairwiseID)))
	}
	return cmp.Or(s.Person.Name(), s.Person.IDP)
}

// send passes a SAML message on through the browser.
func (g *Guard) send(w http.ResponseWriter, r *http.Request, message samlwire.Message) {
	if err := page.Forward(w, r, g.config.Name, message.URL, message.Fields); err != nil {
		g.config.Logger.ErrorContext(r.Context(), "message not sent on", "error", err)
	}
}

// helpdesk is whom to ask at an institution.
type helpdesk struct {
	Names    map[string]string
	ErrorURL string
	Contact  string
}

func (g *Guard) helpdesk(r *http.Request, entityID string) *helpdesk {
	entity, err := g.institution(r, entityID)
	if err != nil {
		return nil
	}
	return &helpdesk{entity.Names, entity.IDP.ErrorURL, entity.Contact}
}

func (g *Guard) operator() string {
	return cmp.Or(g.config.About.Contacts["support"], g.config.About.Contacts["technical"])
}

type failure struct {
	Reason    sso.Reason
	Reference string
	Helpdesk  *helpdesk // nil when the site's operator is the one to ask
	Operator  string    // mail address, if any
	Retry     string
	Hub       bool // the answer was the hub's
}

func (g *Guard) signInFailed(w http.ResponseWriter, r *http.Request, in intent, err error) {
	f := failure{Reason: sso.ReasonOf(err), Reference: reference(), Operator: g.operator()}
	g.config.Logger.WarnContext(r.Context(), "sign-in refused", "reason", f.Reason, "reference", f.Reference, "idp", in.IDP, "error", err)
	if in.Report && (f.Reason == sso.Declined || f.Reason == sso.NoAuthnContext) {
		http.Redirect(w, r, g.returnURL(in, "failed", string(f.Reason)), http.StatusSeeOther)
		return
	}
	status := http.StatusForbidden
	switch f.Reason {
	case sso.Internal, sso.NoMetadata, sso.NoHub:
		status = http.StatusServiceUnavailable
	case sso.UnknownIDP, sso.MetadataExpired:
		status, in.IDP = http.StatusBadRequest, ""
	case sso.NoCookies, sso.Unsolicited:
	default:
		if f.Hub = g.isHub(in.IDP); !f.Hub {
			f.Helpdesk = g.helpdesk(r, in.IDP)
		}
	}
	if f.Retry = g.loginURL(in); in.Report {
		f.Retry = g.config.URL + in.Return
	}
	show(g, w, r, screen[failure]{Template: "failed", Status: status, Data: f})
}

type refusal struct {
	Lacks         []lack
	Hub           string // where to join or create a group, if that could help
	StepUp        string
	User          string // the pseudonym, with which support finds a count
	Switch        string
	NoIdentifier  bool
	ForeignScopes string
	Helpdesk      *helpdesk
}

func (g *Guard) forbid(w http.ResponseWriter, r *http.Request, s *session, result verdict) {
	path := g.requestedPath(r)
	data := refusal{
		Lacks:         result.lacks,
		Switch:        g.loginURL(intent{Return: path, Force: true}),
		ForeignScopes: strings.Join(s.ForeignScopes, ", "),
	}
	if result.outcome == tooWeak {
		data.StepUp = g.loginURL(intent{IDP: s.Person.IDP, Return: path, Contexts: result.stepUp, Force: true})
	}
	if slices.ContainsFunc(result.lacks, func(l lack) bool { return l.Joinable }) {
		data.Hub = g.config.Hub + "/access?" + url.Values{"service": {g.sp.EntityID}, "return": {g.config.URL + path}}.Encode()
		data.NoIdentifier = s.tickets == nil
	}
	if s.tickets != nil && slices.ContainsFunc(result.lacks, func(l lack) bool { return l.Kind == "limit" }) {
		data.User = g.visit(r, s).person().Pseudonym
	}
	if data.StepUp != "" && s.Hub {
		g.config.Logger.WarnContext(r.Context(), "the hub's answer does not satisfy this guard; they may see different addresses, or define a context differently", "address", g.ClientAddr(r))
	} else if data.NoIdentifier || data.ForeignScopes != "" || data.StepUp != "" {
		data.Helpdesk = g.helpdesk(r, s.Person.IDP)
	}
	for _, l := range result.lacks {
		if what, unknown := strings.CutPrefix(l.Kind, "unknown_"); unknown {
			g.config.Logger.ErrorContext(r.Context(), "a required "+what+" is not registered at the hub", what, l.Name)
		}
	}
	show(g, w, r, screen[refusal]{Template: "refused", Status: http.StatusForbidden, Who: s.who(), Data: data})
}

func (g *Guard) unavailable(w http.ResponseWriter, r *http.Request, s *session, err error) {
	ref := reference()
	g.config.Logger.ErrorContext(r.Context(), "access cannot be decided", "reference", ref, "error", err)
	w.Header().Set("Retry-After", "10")
	show(g, w, r, screen[failure]{Template: "unavailable", Status: http.StatusServiceUnavailable, Who: s.who(), Data: failure{Reference: ref, Operator: g.operator()}})
}
