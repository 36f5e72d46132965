package config

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"github.com/musubi/musubi/spguard/conffile"
)

// Hub is musubi.yaml.
type Hub struct {
	Server
	Operators []string
}

// Database returns the path of the SQLite file.
func (h *Hub) Database() string { return filepath.Join(h.Data, "musubi.db") }

// LoadHub reads the hub's file.
func LoadHub(path string) (*Hub, error) {
	file, err := conffile.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no %s; name the hub's file with --config, or make one with musubi init", path)
	}
	if err != nil {
		return nil, err
	}
	h := &Hub{Server: readServer(file, "operators", "database"), Operators: eppns(file.Get("operators"))}
	h.Name = cmp.Or(h.Name, "Musubi")
	notYet(file.Get("database"), "leave it out to use SQLite in the data directory")
	return h, file.Err()
}
