package authnctx

import (
	"maps"
	"slices"
)

// For returns the rules with the overrides for a service's ID and an IdP's entityID, either of which
// may be empty. Where both override one context, the service's definition counts.
func (r *Rules) For(service, idp string) *Rules {
	r = r.with(r.ofIDP[idp])
	if len(r.ofService[service]) == 0 {
		return r
	}
	both := r.with(r.ofService[service])
	both.said = r
	return both
}

// Overridden returns the services and the IdPs that have overrides.
func (r *Rules) Overridden() (services, idps []string) {
	named := func(overrides map[string]map[string]*definition) []string {
		return way(slices.Sorted(maps.Keys(overrides))).without(way{""})
	}
	return named(r.ofService), named(r.ofIDP)
}

// AtHub returns the rules with a context for [MFA], unless they have one:
// the institution's own, or else a password and a second factor at the hub.
func (r *Rules) AtHub() *Rules {
	if r.Defines(MFA) {
		return r
	}
	password := &definition{any: []*definition{{class: Password}, {class: samlClass + "Password"}}}
	factor := &definition{any: []*definition{{class: Passkey}, {class: TOTP}, {class: RecoveryCode}}}
	return r.with(map[string]*definition{MFA: {any: []*definition{{class: MFA}, {all: []*definition{password, factor}}}}})
}

func (r *Rules) with(contexts map[string]*definition) *Rules {
	if len(contexts) == 0 {
		return r
	}
	changed := *r
	changed.contexts = map[string]*definition{}
	maps.Copy(changed.contexts, r.contexts)
	maps.Copy(changed.contexts, contexts)
	return &changed
}
