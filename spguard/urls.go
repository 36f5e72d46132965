package spguard

import (
	"fmt"
	"net/http"
	"net/netip"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// CleanURL checks the URL of a site that has no path, such as a hub, and returns it as browsers would write it.
func CleanURL(text string) (string, error) {
	u, err := url.Parse(text)
	if err != nil || u.Hostname() == "" || u.Scheme != "https" && u.Scheme != "http" {
		return "", fmt.Errorf("%q is not a URL such as https://lab.a-univ.example", text)
	}
	if port, err := strconv.ParseUint(u.Port(), 10, 16); u.Port() != "" && (err != nil || port == 0) {
		return "", fmt.Errorf("%q has no usable port", text)
	}
	if strings.Trim(u.Path, "/") != "" || u.RawQuery != "" || u.Fragment != "" || u.User != nil {
		return "", fmt.Errorf("%q must end after the host and port", text)
	}
	host := strings.ToLower(u.Hostname())
	addr, _ := netip.ParseAddr(host)
	if u.Scheme == "http" && !addr.IsLoopback() && host != "localhost" && !strings.HasSuffix(host, ".localhost") {
		return "", fmt.Errorf("%q must use https; plain http is for loopback hosts only", text)
	}
	defaultPort := map[string]string{"http": ":80", "https": ":443"}[u.Scheme]
	return u.Scheme + "://" + strings.TrimSuffix(strings.ToLower(u.Host), defaultPort), nil
}

var (
	urlParts  = regexp.MustCompile(`^(\w+://[^/]*)(.*?)/*$`)
	plainPath = regexp.MustCompile(`^(/[\w~-][\w.~-]*)*$`)
)

func splitURL(text string) (origin, path string) {
	if m := urlParts.FindStringSubmatch(text); m != nil {
		return m[1], m[2]
	}
	return text, ""
}

func (g *Guard) home() string { return g.base + "/" }

// localPath returns target as a path on this host, or the home page if a browser could read it as another site.
func (g *Guard) localPath(target string) string {
	if path, ours := strings.CutPrefix(target, g.origin+"/"); ours {
		target = "/" + path
	}
	if !strings.HasPrefix(target, "/") || strings.HasPrefix(target, "//") || strings.HasPrefix(target, `/\`) ||
		strings.HasPrefix(target, g.base+routesPath+"/") || strings.ContainsFunc(target, unicode.IsControl) || len(target) > maxReturn {
		return g.home()
	}
	return target
}

func (g *Guard) referringPath(r *http.Request) string { return g.localPath(r.Referer()) }

// sentPath prefers what the client sent, since a router may have stripped a prefix from r.URL.
// What lacks the URL's path has lost it to a proxy.
func (g *Guard) sentPath(r *http.Request) string {
	path := r.RequestURI
	if !strings.HasPrefix(path, "/") {
		path = r.URL.RequestURI()
	}
	if rest, has := strings.CutPrefix(path, g.base); has && (rest == "" || rest[0] == '/' || rest[0] == '?') {
		return path
	}
	return g.base + path
}

func (g *Guard) requestedPath(r *http.Request) string { return g.localPath(g.sentPath(r)) }
