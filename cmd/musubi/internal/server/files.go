package server

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// rootedDir is the files of one path. It opens the directory each time,
// so that one made or replaced while the guard runs is served.
type rootedDir struct {
	path    string
	guarded []string // the directories of all guarded paths, some of which may lie inside
}

func (dir rootedDir) Open(name string) (fs.File, error) {
	if slices.ContainsFunc(strings.Split(name, "/"), isHidden) || dir.leadsElsewhere(name) {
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
