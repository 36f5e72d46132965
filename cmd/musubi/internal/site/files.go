package site

import (
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/musubi/musubi/cmd/musubi/internal/config"
)

// rootedDir is the files of one path. It opens the directory each time,
// so that one made or replaced while the guard runs is served.
type rootedDir struct {
	path    string
	guarded []string // the directories of all guarded paths, some of which may lie inside
	alone   bool     // none does, so a name with no link in it leads nowhere else
}

func newRootedDir(own string, paths []config.Path) rootedDir {
	dir := rootedDir{path: own, alone: true}
	for _, p := range paths {
		if p.Public || p.Dir == "" {
			continue
		}
		dir.guarded = append(dir.guarded, p.Dir)
		// One that is a link, or is yet to be made, may come to lie anywhere.
		target, err := filepath.EvalSymlinks(p.Dir)
		dir.alone = dir.alone && err == nil && target == filepath.Clean(p.Dir) && (p.Dir == own || !config.Inside(own, p.Dir))
	}
	return dir
}

func (dir rootedDir) Open(name string) (fs.File, error) {
	if !fs.ValidPath(name) || slices.ContainsFunc(strings.Split(name, "/"), isHidden) {
		return nil, fs.ErrNotExist
	}
	if dir.alone {
		if file := openUnlinked(dir.path + "/" + name); file != nil {
			return file, nil
		}
	}
	if dir.leadsElsewhere(name) {
		return nil, fs.ErrNotExist
	}
	file, err := os.OpenInRoot(dir.path, name) // follows no link out of the directory
	if os.IsPermission(err) {
		return nil, err
	}
	if err != nil {
		return nil, fs.ErrNotExist
	}
	return file, nil
}

// isHidden keeps .git, .env and their like from being served.
func isHidden(name string) bool {
	return strings.HasPrefix(name, ".") && name != "." && name != ".well-known"
}

// leadsElsewhere reports whether the name reaches into the directory of another path, by a link
// or by another spelling on a disk that ignores case. That path's requirements were not checked.
func (dir rootedDir) leadsElsewhere(name string) bool {
	root, rootErr := os.Stat(dir.path)
	at, err := filepath.EvalSymlinks(filepath.Join(dir.path, name))
	if err == nil {
		at, err = filepath.Abs(at)
	}
	for ; rootErr == nil && err == nil && at != filepath.Dir(at); at = filepath.Dir(at) {
		here, err := os.Stat(at)
		if err == nil && os.SameFile(here, root) {
			return false
		}
		if err != nil || slices.ContainsFunc(dir.guarded, func(path string) bool {
			other, err := os.Stat(path)
			return err == nil && os.SameFile(here, other)
		}) {
			break
		}
	}
	return true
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
