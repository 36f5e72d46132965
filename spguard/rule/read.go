package rule

import "github.com/musubi/musubi/spguard/conffile"

// Read reads and checks a rule in a YAML file, and records its mistakes there.
// Keys are ANDed, a list of values is ORed, and any, all and not nest.
func Read(v conffile.Value) Rule {
	if !v.Present() {
		return Rule{}
	}
	r := read(v)
	// A malformed part was reported at its own line, and may be why the rule lacks an org.
	if r.checkForm() == nil {
		v.Check(r.Check())
	}
	return r
}

func read(v conffile.Value) Rule {
	var parts []Rule
	for _, entry := range v.Entries() {
		parts = append(parts, readEntry(entry))
	}
	if len(parts) == 0 && (v.IsMap() || !v.IsList() && len(v.List()) == 0) {
		v.Check(errEmpty)
	}
	return All(parts...)
}

func readEntry(v conffile.Value) Rule {
	switch v.Name() {
	case "not":
		return Not(read(v))
	case "any", "all":
		// "any: {a: x, b: y}" would look like alternatives and be read as one rule needing both.
		if !v.IsList() || len(v.List()) == 0 {
			v.Fail("expected a list of rules, such as [{title: Professor}, {ou: Library}]")
			return Rule{}
		}
		var parts []Rule
		for _, item := range v.List() {
			parts = append(parts, read(item))
		}
		if v.Name() == "any" {
			return Any(parts...)
		}
		return All(parts...)
	}
	r := Attr(v.Name(), v.Texts()...)
	if len(r.Values) == len(v.List()) {
		v.Check(r.checkCondition())
	}
	return r
}
