// Package config reads the YAML files of the hub, a guard and a service.
// Each loader reports all of a file's mistakes at once.
package config

import (
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/url"
	"os"
	"strconv"
	"strings"

	"github.com/musubi/musubi/spguard"
	"github.com/musubi/musubi/spguard/authnctx"
	"github.com/musubi/musubi/spguard/conffile"
	"github.com/musubi/musubi/spguard/federation"
)

// Server is what the files of the hub and a guard have in common.
type Server struct {
	URL      string
	Name     string
	Listen   string
	Data     string
	Metadata []federation.Source
	Contexts *authnctx.Rules // nil if the file has a mistake
}

// SP returns the configuration of the server's SAML side.
func (s Server) SP() spguard.Config {
	return spguard.Config{URL: s.URL, Name: s.Name, Dir: s.Data, Metadata: s.Metadata, Contexts: s.Contexts}
}

func readServer(file conffile.Value, ownKeys ...string) Server {
	file.Keys(append([]string{"url", "name", "listen", "data", "metadata", "contexts"}, ownKeys...)...)
	s := Server{URL: siteURL(file.Need("url")), Name: file.Get("name").Text(), Data: file.Need("data").Path(), Contexts: &authnctx.Rules{}}
	s.Listen = listenAddress(file, s.URL)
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

func readSource(v conffile.Value) federation.Source {
	v.Keys("file", "allow_weak", "allow_unsigned_cbc")
	return federation.Source{
		File:             existingFile(v.Need("file")),
		AllowWeak:        v.Get("allow_weak").Bool(),
		AllowUnsignedCBC: v.Get("allow_unsigned_cbc").Texts(),
	}
}

// existingFile returns "" unless the value names a file.
func existingFile(v conffile.Value) string {
	path := v.Path()
	if path == "" {
		return ""
	}
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("there is no file %s", path)
	} else if err == nil && info.IsDir() {
		err = fmt.Errorf("%s is a directory, not a file", path)
	}
	if !v.Check(err) {
		return ""
	}
	return path
}

func eppns(v conffile.Value) []string {
	for _, item := range v.List() {
		text := item.Text()
		if name, scope, _ := strings.Cut(text, "@"); text != "" && (name == "" || scope == "" || strings.ContainsAny(name+scope, "@, ")) {
			item.Fail("%q is not an ePPN such as name@a-univ.example; list several as [a, b]", text)
		}
	}
	return v.Texts()
}

// notYet refuses a key that this version cannot honour, rather than calling it unknown.
func notYet(v conffile.Value, instead string) {
	if v.Present() {
		v.Fail("this version does not support it; %s", instead)
	}
}
