// Package config reads the YAML files of the hub, a guard and a service.
// Each loader reports all of a file's mistakes at once.
package config

import (
	"net"
	"net/netip"
	"net/url"
	"strconv"

	"github.com/musubi/musubi/spguard"
	"github.com/musubi/musubi/spguard/authnctx"
	"github.com/musubi/musubi/spguard/conffile"
	"github.com/musubi/musubi/spguard/federation"
	"github.com/musubi/musubi/spguard/page"
)

// Server is what the files of the hub and a guard have in common.
type Server struct {
	URL       string
	Name      string
	Listen    string
	Data      string
	Database  Database
	Metadata  []federation.Source
	About     federation.About
	Discovery string
	Proxies   []netip.Prefix
	Contexts  *authnctx.Rules // nil if the file has a mistake
}

// SP returns the configuration of the server's SAML side.
func (s Server) SP() spguard.Config {
	return spguard.Config{
		URL: s.URL, Name: s.Name, Dir: s.Data, Metadata: s.Metadata, Contexts: s.Contexts,
		About: s.About, Discovery: s.Discovery, Proxies: s.Proxies,
	}
}

func readServer(file conffile.Value, ownKeys ...string) Server {
	file.Keys(append([]string{"url", "name", "listen", "data", "database", "metadata", "discovery", "about", "proxies", "contexts"}, ownKeys...)...)
	s := Server{URL: siteURL(file.Need("url")), Data: file.Need("data").Path(), Contexts: &authnctx.Rules{}}
	s.Listen, s.Discovery, s.About = listenAddress(file, s.URL), webURL(file.Get("discovery")), readAbout(file)
	s.Database = readDatabase(file.Get("database"))
	s.Name = page.Pick(s.About.Names, "en")
	for _, proxy := range file.Get("proxies").List() {
		s.Proxies = append(s.Proxies, proxy.Network())
	}
	for _, source := range file.Get("metadata").List() {
		s.Metadata = append(s.Metadata, readSource(source))
	}
	if v := file.Get("contexts"); v.Present() {
		s.Contexts = nil
		if path := existingFile(v); path != "" {
			var err error
			s.Contexts, err = authnctx.Load(path)
			v.Check(err)
		}
	}
	return s
}

// IsGuard tells a guard's file from a hub's.
func IsGuard(path string) bool {
	file, err := conffile.Open(path)
	return err == nil && (file.Get("paths").Present() || file.Get("hub").Present())
}

// LoadEither reads the file of a hub or of a guard.
func LoadEither(path string) (s Server, isHub bool, err error) {
	if IsGuard(path) {
		guard, err := LoadGuard(path)
		if err != nil {
			return s, false, err
		}
		return guard.Server, false, nil
	}
	hub, err := LoadHub(path)
	if err != nil {
		return s, true, err
	}
	return hub.Server, true, nil
}

// Database is a PostgreSQL URL, which may hold a password; or [SQLite]; or "" for the default.
type Database string

// SQLite keeps a file in the data directory.
const SQLite Database = "sqlite"

// PostgreSQL returns the URL, or "".
func (d Database) PostgreSQL() string {
	if d == SQLite {
		return ""
	}
	return string(d)
}

func readDatabase(v conffile.Value) Database {
	d := Database(secret(v))
	if text := d.PostgreSQL(); text != "" {
		if u, err := url.Parse(text); err != nil || u.Scheme != "postgres" && u.Scheme != "postgresql" {
			v.Fail("expected sqlite, or a URL such as postgres://musubi@db.a-univ.example/musubi, with signs in its password percent-encoded")
		}
	}
	return d
}

func siteURL(v conffile.Value) string {
	if v.Text() == "" {
		return ""
	}
	clean, err := spguard.CleanURL(v.Text())
	v.Check(err)
	return clean
}

// listenAddress defaults to the URL's own host and port, where that is plain http.
func listenAddress(file conffile.Value, site string) string {
	v := file.Get("listen")
	if !v.Present() {
		u, err := url.Parse(site)
		if err == nil && u.Scheme == "http" && u.Port() != "" {
			return u.Host
		}
		if site != "" {
			file.Need("listen")
		}
		return ""
	}
	_, port, err := net.SplitHostPort(v.Text())
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	if err != nil && v.Text() != "" {
		v.Fail("%q is not an address such as 127.0.0.1:8080", v.Text())
	}
	return v.Text()
}
