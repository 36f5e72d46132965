package server

import (
	"context"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/musubi/musubi/cmd/musubi/internal/config"
	"github.com/musubi/musubi/spguard"
)

type route struct {
	prefix  string
	handler http.Handler
}

// site routes by the decoded path, which is also the one served. A ServeMux
// would not see the slash in /lab/secret%2Fnotes, and the file server would.
type site []route

// NewSite makes the site that guard.yaml describes.
func NewSite(ctx context.Context, c *config.Guard, env Env) (http.Handler, error) {
	sp := c.SP()
	sp.Logger, sp.Now = env.Logger, env.Now
	guard, err := spguard.New(ctx, sp)
	if err != nil {
		return nil, err
	}
	s := site{{"/saml/", guard}}
	for _, p := range c.Paths {
		if _, err := os.Stat(p.Dir); err != nil {
			env.Logger.WarnContext(ctx, "a directory is missing, so its path has no files yet", "path", p.Prefix, "error", err)
		}
		dir := rootedDir{p.Dir, guardedDirs(c.Paths)}
		handler := files(p.Prefix, dir)
		if p.Limit != nil {
			handler = exceptRedirects(p.Prefix, dir, guard.Require(p.Limit)(handler), handler)
		}
		if !p.Public {
			handler = guard.Require(p.Requires...)(handler)
		}
		s = append(s, route{p.Prefix, handler})
	}
	slices.SortFunc(s, func(a, b route) int { return len(b.prefix) - len(a.prefix) })
	return s, nil
}

func (s site) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	clean := path.Clean("/" + r.URL.Path)
	asDir := strings.TrimSuffix(clean, "/") + "/"
	i := slices.IndexFunc(s, func(route route) bool { return strings.HasPrefix(asDir, route.prefix) })
	if i < 0 {
		http.Error(w, "Nothing is served at this address.", http.StatusForbidden)
		return
	}
	if strings.HasSuffix(r.URL.Path, "/") || asDir == s[i].prefix {
		clean = asDir
	}
	if clean != r.URL.Path {
		http.Redirect(w, r, (&url.URL{Path: clean, RawQuery: r.URL.RawQuery}).String(), http.StatusFound)
		return
	}
	s[i].handler.ServeHTTP(w, r)
}

func guardedDirs(paths []config.Path) (dirs []string) {
	for _, p := range paths {
		if !p.Public {
			dirs = append(dirs, p.Dir)
		}
	}
	return dirs
}

// exceptRedirects passes by the limit where the file server only sends the browser to the proper address.
func exceptRedirects(prefix string, dir rootedDir, limited, free http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		info, err := fs.Stat(dir, path.Clean("./"+strings.TrimPrefix(r.URL.Path, prefix)))
		if strings.HasSuffix(r.URL.Path, "/index.html") || err == nil && info.IsDir() != strings.HasSuffix(r.URL.Path, "/") {
			free.ServeHTTP(w, r)
		} else {
			limited.ServeHTTP(w, r)
		}
	})
}

func files(prefix string, dir rootedDir) http.Handler {
	server := http.FileServerFS(dir)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodGet && r.Method != http.MethodHead {
			w.Header().Set("Allow", "GET, HEAD")
			http.Error(w, "Files can only be read.", http.StatusMethodNotAllowed)
			return
		}
		inner := *r
		inner.URL = &url.URL{Path: "/" + strings.TrimPrefix(r.URL.Path, prefix), RawQuery: r.URL.RawQuery}
		w.Header().Set("X-Content-Type-Options", "nosniff")
		server.ServeHTTP(w, &inner)
	})
}
