package authnctx

import "maps"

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

// AtHub returns the rules with a context for [MFA], unless they have one:
// the institution's own, or else a password and a second factor at the hub.
func (r *Rules) AtHub() *Rules {
	if r.Defines(MFA) {
		return r
	}
	factor := &definition{any: []*definition{{class: Passkey}, {class: TOTP}, {class: RecoveryCode}}}
	return r.with(map[string]*definition{MFA: {any: []*definition{{class: MFA}, {all: []*definition{{class: Password}, factor}}}}})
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
