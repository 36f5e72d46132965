// Package authnctx maps contexts, such as "LoA2", to the sign-in methods that satisfy them.
//
// [Load] a contexts YAML file or a MappingRules XML file. Ask an IdP for what
// [Rules.Request] returns, remember the class it answers with as a [Use], and
// decide with [Rules.Satisfied]:
//
//	rules, err := authnctx.Load("contexts.yaml")
//	...
//	if !rules.Satisfied("LoA2", used, clientAddr) {
//		classes := rules.Request("LoA2", used, clientAddr)
//		...
//	}
//
// Never assume that an IdP did what was requested: many ignore the request, and a person
// can rewrite it. The zero Rules has no contexts and knows the standard methods.
package authnctx

import (
	"cmp"
	"maps"
	"net/netip"
	"slices"
	"strings"
	"time"
)

const (
	samlClass = "urn:oasis:names:tc:SAML:2.0:ac:classes:"

	// Password is the default method, unless the rules name another.
	Password = samlClass + "PasswordProtectedTransport"
	// Certificate is sign-in with a TLS client certificate.
	Certificate = samlClass + "TLSClient"
	// MFA is the REFEDS profile for sign-in with several factors.
	MFA = "https://refeds.org/profile/mfa"
)

// The classes of SAML 2.0 Authentication Context, section 3.4.
var samlClasses = strings.Fields(`InternetProtocol InternetProtocolPassword Kerberos
	MobileOneFactorUnregistered MobileTwoFactorUnregistered MobileOneFactorContract MobileTwoFactorContract
	Password PasswordProtectedTransport PreviousSession X509 PGP SPKI XMLDSig Smartcard SmartcardPKI
	SoftwarePKI Telephony NomadTelephony PersonalTelephony AuthenticatedTelephony SecureRemotePassword
	TLSClient TimeSyncToken unspecified`)

// Rules is a set of contexts. It does not change once loaded.
type Rules struct {
	methods  map[string]string // name or class to class
	fallback string
	networks map[string][]netip.Prefix
	contexts map[string]*definition
}

// Use is one sign-in: the class that the IdP answered with, which is a method or a context.
type Use struct {
	Class string     `json:"class"`
	At    time.Time  `json:"at"`
	From  netip.Addr `json:"from"`
}

// Knows reports whether name is a context or a known method.
func (r *Rules) Knows(name string) bool { return r.contexts[name] != nil || r.method(name) != "" }

// method returns the class of a known method, or "".
func (r *Rules) method(name string) string {
	short, isSAML := strings.CutPrefix(name, samlClass)
	switch class, named := r.methods[name]; {
	case named:
		return class
	case name == "password":
		return Password
	case name == MFA, name == "https://refeds.org/profile/sfa", isSAML && slices.Contains(samlClasses, short):
		return name
	}
	return ""
}

// Satisfied reports whether the sign-ins satisfy a context or a method, for a client at the address.
func (r *Rules) Satisfied(name string, used []Use, from netip.Addr) bool {
	wanted := r.ways(name, from)
	// An IdP that answers with a context does not say which of its ways was taken, so each must do.
	return !slices.ContainsFunc(r.possibilities(used), func(done way) bool {
		return !slices.ContainsFunc(wanted, func(w way) bool { return len(w.without(done)) == 0 })
	})
}

// Met returns the contexts that the sign-ins satisfy, sorted by name.
func (r *Rules) Met(used []Use, from netip.Addr) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(r.contexts)), func(name string) bool {
		return !r.Satisfied(name, used, from)
	})
}

// Request returns the classes to ask of an institution next. That is the context, followed by the
// methods that would complete it, the default first: this suits IdPs with and without contexts.
// Where several methods are needed it is the next missing one. It is empty when nothing
// can satisfy the context from this address.
func (r *Rules) Request(name string, used []Use, from netip.Addr) []string {
	done := r.possibilities(used)
	certain := done[0]
	for _, other := range done[1:] {
		certain = certain.without(certain.without(other))
	}
	var classes, nearest way
	oneSuffices := false
	for _, w := range r.ways(name, from) {
		missing := r.defaultFirst(w.without(certain))
		oneSuffices = oneSuffices || len(w) == 1
		if len(missing) == 1 {
			classes = classes.with(missing)
		} else if nearest == nil || len(missing) < len(nearest) {
			nearest = missing
		}
	}
	if len(classes) == 0 {
		return nearest[:min(1, len(nearest))]
	}
	classes = r.defaultFirst(classes)
	if oneSuffices && r.contexts[name] != nil {
		classes = way{name}.with(classes)
	}
	return classes
}

func (r *Rules) defaultFirst(w way) way {
	if fallback := cmp.Or(r.fallback, Password); slices.Contains(w, fallback) {
		return way{fallback}.with(w)
	}
	return w
}

// possibilities returns each set of methods that the sign-ins could stand for; there is at least one.
func (r *Rules) possibilities(used []Use) []way {
	done := []way{nil}
	for _, use := range used {
		ways := []way{{use.Class}}
		if r.contexts[use.Class] != nil {
			// As it was defined where the person then was: "inside" is not carried outside.
			ways = r.ways(use.Class, use.From)
		}
		if len(ways) > 0 && len(done)*len(ways) <= maxWays {
			done = product(done, ways)
		}
	}
	return done
}
