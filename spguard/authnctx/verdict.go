package authnctx

import (
	"cmp"
	"maps"
	"net/netip"
	"slices"
	"time"
)

// Verdict says where, and until when, a person's sign-ins satisfy a context or a method.
// With it a guard follows the hub's rules without learning them, or the institution that they may depend on.
type Verdict struct {
	Class string `json:"class"`
	Until int64  `json:"until,omitempty"` // Unix time; 0 for the whole session
	// The narrowest of the Networks that holds the client's address decides, and Outside if none does.
	Outside  bool                  `json:"outside"`
	Networks map[netip.Prefix]bool `json:"networks,omitempty"`
}

// Holds reports whether the verdict admits a client at the address.
func (v Verdict) Holds(from netip.Addr, now time.Time) bool {
	holds, bits := v.Outside, -1
	for prefix, met := range v.Networks {
		if prefix.Contains(placeOf(from).Addr()) && prefix.Bits() > bits {
			holds, bits = met, prefix.Bits()
		}
	}
	return holds && (v.Until == 0 || now.Unix() < v.Until)
}

// Verdicts returns one for each context and method that the sign-ins satisfy from the address.
func (r *Rules) Verdicts(used []Use, from netip.Addr) (verdicts []Verdict) {
	for _, class := range way(slices.Sorted(maps.Keys(r.contexts))).with(common(r.possibilities(used))) {
		if !r.Satisfied(class, used, from) {
			continue
		}
		v, lasting := Verdict{Class: class, Networks: map[netip.Prefix]bool{}}, used
		for end := r.firstExpiry(lasting); !end.IsZero(); end = r.firstExpiry(lasting) {
			rest := r.Fresh(lasting, end)
			if !r.Satisfied(class, rest, from) {
				v.Until = end.Unix()
				break
			}
			lasting = rest
		}
		done := r.possibilities(lasting)
		v.Outside = covered(done, r.ways(class, netip.Prefix{}))
		everywhere := true
		for _, place := range r.places()[1:] {
			v.Networks[place] = covered(done, r.ways(class, place))
			everywhere = everywhere && v.Networks[place] == v.Outside
		}
		if everywhere {
			v.Networks = nil
		}
		verdicts = append(verdicts, v)
	}
	return verdicts
}

func (r *Rules) firstExpiry(used []Use) (first time.Time) {
	for _, use := range used {
		if end := r.expiry(use); !end.IsZero() && (first.IsZero() || end.Before(first)) {
			first = end
		}
	}
	return first
}

// Portable returns the sign-ins as a service may hear of them: with no address, and no class that we do not know.
// A context that means different things in different places gives way to the methods that it is sure to stand for.
func (r *Rules) Portable(used []Use) (portable []Use) {
	for _, use := range used {
		meaning, classes := r.meaning(use), way{use.Class}
		if !cmp.Or(r.said, r).Knows(use.Class) || len(meaning) == 0 {
			continue
		}
		if outside := r.meaning(Use{Class: use.Class}); len(outside) == 0 || !covered(meaning, outside) {
			classes = common(meaning)
		}
		for _, class := range classes {
			portable = append(portable, Use{Class: class, At: use.At})
		}
	}
	return portable
}
