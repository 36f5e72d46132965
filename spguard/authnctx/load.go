package authnctx

import (
	"bytes"
	"net/netip"
	"slices"
	"strings"

	"github.com/musubi/musubi/spguard/conffile"
)

// Load reads a contexts YAML file or a MappingRules XML file, whichever the content is.
// What is wrong in it is returned as [conffile.Mistakes].
func Load(path string) (*Rules, error) {
	text, err := conffile.ReadText(path)
	if err != nil {
		return nil, err
	}
	r := &Rules{
		methods:  map[string]string{},
		networks: map[string][]netip.Prefix{},
		contexts: map[string]*definition{},
	}
	read := r.readYAML
	if bytes.HasPrefix(bytes.TrimSpace(text), []byte("<")) {
		read = r.readMappingRules
	}
	if err := read(path, text); err != nil {
		return nil, err
	}
	return r, nil
}

func (r *Rules) readYAML(path string, text []byte) error {
	file, err := conffile.Parse(path, text)
	if err != nil {
		return err
	}
	file.Keys("methods", "default", "networks", "contexts")
	for _, method := range file.Get("methods").Entries() {
		class := method.Text()
		if class != "" && !isURI(class) {
			method.Fail("%q is not the URI of an AuthnContext class", class)
		}
		r.methods[method.Name()], r.methods[class] = class, class
	}
	if v := file.Get("default"); v.Text() != "" {
		if r.fallback = r.method(v.Text()); r.fallback == "" {
			v.Fail("%q is not a method", v.Text())
		}
	}
	for _, network := range file.Get("networks").Entries() {
		r.readNetwork(network)
	}
	for _, context := range file.Get("contexts").Entries() {
		if !isURI(context.Name()) && r.method(context.Name()) != "" {
			context.Fail("this is already the name of a method")
			continue
		}
		r.contexts[context.Name()] = r.readDefinition(context)
	}
	r.check()
	return file.Err()
}

func isURI(name string) bool {
	return strings.Contains(name, ":") && !strings.ContainsAny(name, " \t\n")
}

func (r *Rules) readNetwork(v conffile.Value) {
	if slices.Contains([]string{outside, "any", "all"}, v.Name()) {
		v.Fail("this name is reserved; outside is every address that no network lists")
		return
	}
	var prefixes []netip.Prefix
	for _, item := range v.List() {
		prefix := item.Network()
		for other, taken := range r.networks {
			if prefix.IsValid() && slices.Contains(taken, prefix) {
				item.Fail("%s is also in the network %s", prefix, other)
			}
		}
		prefixes = append(prefixes, prefix)
	}
	r.networks[v.Name()] = prefixes
}

func (r *Rules) readDefinition(v conffile.Value) *definition {
	d := &definition{fail: v.Fail}
	switch {
	case v.IsList():
		v.Fail("say whether one or each is needed: {any: [...]} or {all: [...]}")
	case !v.IsMap():
		if d.name = v.Text(); isURI(d.name) {
			r.methods[d.name] = d.name
		}
	case len(v.Entries()) == 0:
		v.Fail("names no method")
	case len(v.Entries()) == 1 && v.Get("any").Present():
		d.any = r.readParts(v.Get("any"))
	case len(v.Entries()) == 1 && v.Get("all").Present():
		d.all = r.readParts(v.Get("all"))
	default:
		d.byNetwork = map[string]*definition{}
		for _, branch := range v.Entries() {
			if _, known := r.networks[branch.Name()]; known || branch.Name() == outside {
				d.byNetwork[branch.Name()] = r.readDefinition(branch)
			} else {
				branch.Fail("unknown key; use any alone, all alone, or names from networks and outside")
			}
		}
	}
	return d
}

func (r *Rules) readParts(v conffile.Value) []*definition {
	var parts []*definition
	for _, item := range v.List() {
		parts = append(parts, r.readDefinition(item))
	}
	if len(parts) == 0 {
		v.Fail("names no method")
	}
	return parts
}
