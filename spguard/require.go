package spguard

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
)

// Check reports what [Guard.Require] would panic on: a rule that any institution could satisfy, an
// unknown context, or a right or group without a hub. Use it for requirements read from a file.
func (g *Guard) Check(requirements ...Requirement) error {
	var errs []error
	for _, r := range requirements {
		if r == nil {
			return errors.New("a requirement is nil")
		}
		errs = append(errs, r.check(g))
	}
	return errors.Join(errs...)
}

// Require returns middleware that admits those who meet all the requirements; with none, anyone
// who signs in. Like a bad pattern in a ServeMux, a requirement that fails [Guard.Check] panics.
//
// Others are sent to sign in or to step up (a script gets 401), or get a 403 page that says
// what they lack. When the answer depends on a hub or a counter that cannot be reached, they get 503.
func (g *Guard) Require(requirements ...Requirement) func(http.Handler) http.Handler {
	if err := g.Check(requirements...); err != nil {
		panic(fmt.Errorf("spguard: %w", err))
	}
	required := All(All(requirements...), floors{})
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Cache-Control", "private, no-cache")
			who, m := g.admit(w, r, required)
			if who == nil {
				return
			}
			if r = r.WithContext(context.WithValue(r.Context(), personKey{}, who)); m == nil {
				next.ServeHTTP(w, r)
				return
			}
			who.Left = m.left
			m.serve(next, r)
		})
	}
}

// Who returns the person who is signed in, for a page that is open to all. It is nil if nobody
// is, and also if the session cannot be read.
func (g *Guard) Who(r *http.Request) *Person {
	s, err := g.session(r)
	if err != nil {
		return nil
	}
	if v := g.visit(r, s); (floors{}).judge(v).outcome == admitted {
		return v.person()
	}
	return nil
}

// admit answers the request itself unless it returns a person. With a limit, it returns a meter too.
func (g *Guard) admit(w http.ResponseWriter, r *http.Request, required Requirement) (*Person, *meter) {
	s, err := g.session(r)
	if errors.Is(err, ErrNotFound) {
		g.askToSignIn(w, r, intent{Contexts: required.contexts()})
		return nil, nil
	}
	if err != nil {
		g.unavailable(w, r, nil, err)
		return nil, nil
	}
	v := g.visit(r, s)
	result := required.judge(v)
	if result.outcome != admitted && v.askAgain() {
		result = required.judge(v)
	}
	for result.outcome == admitted && len(result.limits) > 0 {
		known := len(v.refusals)
		switch m, err := v.charge(w, r, result.limits); {
		case err == nil:
			return v.person(), m
		case len(v.refusals) > known:
			result = required.judge(v) // there may be another way in
		default:
			result = verdict{outcome: undecided, err: err}
		}
	}
	switch result.outcome {
	case admitted:
		return v.person(), nil
	case undecided:
		g.unavailable(w, r, s, result.err)
	case tooWeak:
		g.stepUp(w, r, s, result)
	case refused:
		g.forbid(w, r, s, result)
	}
	return nil, nil
}

func (g *Guard) stepUp(w http.ResponseWriter, r *http.Request, s *session, result verdict) {
	switch may, err := g.mayStepUp(r.Context(), s, g.requestedPath(r)); {
	case err != nil:
		g.unavailable(w, r, s, err)
	case may:
		g.askToSignIn(w, r, intent{IDP: s.Person.IDP, Contexts: result.stepUp})
	default:
		g.forbid(w, r, s, result)
	}
}

// requestedPath prefers what the client sent, since a router may have stripped a prefix from r.URL.
func (g *Guard) requestedPath(r *http.Request) string {
	if strings.HasPrefix(r.RequestURI, "/") {
		return g.localPath(r.RequestURI)
	}
	return g.localPath(r.URL.RequestURI())
}

func (g *Guard) askToSignIn(w http.ResponseWriter, r *http.Request, in intent) {
	in.Return = g.requestedPath(r)
	if r.Method != http.MethodGet && r.Method != http.MethodHead {
		in.Return = g.referringPath(r) // a sign-in cannot bring the form back
	} else if !isScript(r) {
		http.Redirect(w, r, g.loginURL(in), http.StatusFound)
		return
	}
	w.Header().Set("WWW-Authenticate", fmt.Sprintf("SAML login=%q", g.loginURL(in)))
	show(g, w, r, screen[string]{Template: "signin", Status: http.StatusUnauthorized, Data: g.loginURL(in)})
}

// isScript reports whether nobody would see a sign-in page. Clients that say nothing, such as curl, are redirected.
func isScript(r *http.Request) bool {
	if mode := r.Header.Get("Sec-Fetch-Mode"); mode != "" {
		return mode != "navigate"
	}
	accept := r.Header.Get("Accept")
	return r.Header.Get("X-Requested-With") == "XMLHttpRequest" ||
		strings.Contains(accept, "json") && !strings.Contains(accept, "text/html")
}
