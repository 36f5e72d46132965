package federation

import (
	"crypto/rsa"
	"crypto/x509"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/beevik/etree"
	"github.com/crewjam/saml"

	"github.com/musubi/musubi/spguard/rule"
	"github.com/musubi/musubi/spguard/samlwire"
)

const (
	nsMetadata = "urn:oasis:names:tc:SAML:2.0:metadata"
	nsUI       = "urn:oasis:names:tc:SAML:metadata:ui"
	nsScope    = "urn:mace:shibboleth:metadata:1.0"
	saml2      = "urn:oasis:names:tc:SAML:2.0:protocol"
)

// ParseEntity reads metadata that describes one entity. It checks no signature.
func ParseEntity(data []byte) (*Entity, error) {
	entities, _, err := parse(data, Source{})
	if err != nil {
		return nil, err
	}
	if len(entities) > 1 {
		return nil, fmt.Errorf("it describes %d entities, not one", len(entities))
	}
	return entities[0], nil
}

// parse returns at least one entity, or an error.
func parse(data []byte, source Source) (entities []*Entity, problems []error, err error) {
	root, err := samlwire.Parse(data)
	if err != nil {
		return nil, nil, fmt.Errorf("not SAML metadata: %w", err)
	}
	var walk func(el *etree.Element)
	walk = func(el *etree.Element) {
		switch {
		case el.NamespaceURI() != nsMetadata:
		case el.Tag == "EntitiesDescriptor":
			for _, child := range el.ChildElements() {
				walk(child)
			}
		case el.Tag == "EntityDescriptor":
			r := reader{source: source}
			if entity := r.entity(el); entity != nil {
				entities = append(entities, entity)
			}
			for _, problem := range r.problems {
				problems = append(problems, fmt.Errorf("%s: %w", samlwire.Attr(el, "entityID"), problem))
			}
		}
	}
	if walk(root); len(entities) == 0 {
		return nil, nil, errors.Join(append([]error{errors.New("it has no usable SAML 2.0 IdP or SP")}, problems...)...)
	}
	return entities, problems, nil
}

// reader reads one entity, and notes what it leaves out.
type reader struct {
	source   Source
	problems []error
}

func (r *reader) skip(format string, args ...any) {
	r.problems = append(r.problems, fmt.Errorf(format, args...))
}

func md(el *etree.Element, name string) []*etree.Element {
	return samlwire.Children(el, nsMetadata, name)
}

func extensions(el *etree.Element, namespace, name string) []*etree.Element {
	var found []*etree.Element
	for _, container := range md(el, "Extensions") {
		found = append(found, samlwire.Children(container, namespace, name)...)
	}
	return found
}

func saml2Role(entity *etree.Element, name string) *etree.Element {
	for _, role := range md(entity, name) {
		if slices.Contains(strings.Fields(samlwire.Attr(role, "protocolSupportEnumeration")), saml2) {
			return role
		}
	}
	return nil
}

func (r *reader) entity(el *etree.Element) *Entity {
	e := &Entity{ID: strings.TrimSpace(samlwire.Attr(el, "entityID"))}
	if e.ID == "" {
		r.skip("it has no entityID")
		return nil
	}
	idp, sp := saml2Role(el, "IDPSSODescriptor"), saml2Role(el, "SPSSODescriptor")
	for _, role := range []*etree.Element{idp, sp} {
		for level := role; level != nil; level = level.Parent() {
			text := samlwire.Attr(level, "validUntil")
			if text == "" {
				continue
			}
			var until saml.RelaxedTime
			if err := until.UnmarshalText([]byte(strings.TrimSpace(text))); err != nil {
				r.skip("validUntil %q is not a time", text)
				return nil
			}
			if e.ValidUntil.IsZero() || time.Time(until).Before(e.ValidUntil) {
				e.ValidUntil = time.Time(until)
			}
		}
	}
	if idp != nil {
		e.IDP = r.idp(e.ID, el, idp)
	}
	if sp != nil {
		e.SP = &SP{Role: r.role(sp), ACS: endpoints(sp, "AssertionConsumerService")}
	}
	if e.IDP == nil && e.SP == nil {
		return nil
	}
	e.Names, e.Contact = names(e.ID, el, idp, sp), contact(el)
	return e
}

func isTrue(text string) bool { text = strings.TrimSpace(text); return text == "true" || text == "1" }

func (r *reader) idp(id string, entity, el *etree.Element) *IDP {
	idp := &IDP{
		Role:                r.role(el),
		ErrorURL:            webURL(samlwire.Attr(el, "errorURL")),
		WantsSignedRequests: isTrue(samlwire.Attr(el, "WantAuthnRequestsSigned")),
		AllowUnsignedCBC:    slices.Contains(r.source.AllowUnsignedCBC, id),
	}
	signOn := endpoints(el, "SingleSignOnService")
	for _, binding := range []string{saml.HTTPPostBinding, saml.HTTPRedirectBinding} {
		if i := slices.IndexFunc(signOn, func(e Endpoint) bool { return e.Binding == binding }); i >= 0 {
			idp.SignOn = signOn[i]
		}
	}
	if idp.SignOn.Location == "" {
		r.skip("the IdP has no Redirect or POST sign-on URL")
		return nil
	}
	if len(idp.Signing) == 0 {
		r.skip("the IdP has no usable signing key")
		return nil
	}
	for _, scope := range append(extensions(entity, nsScope, "Scope"), extensions(el, nsScope, "Scope")...) {
		text := strings.TrimSpace(scope.Text())
		if !isTrue(samlwire.Attr(scope, "regexp")) {
			idp.scopes = append(idp.scopes, rule.LowerID(text))
			continue
		}
		// Compiled alone first, or "a)|(b" would escape the anchors.
		if _, err := regexp.Compile(text); err != nil {
			r.skip("scope pattern: %w", err)
		} else if pattern, err := regexp.Compile(`^(?i:` + text + `)$`); err == nil {
			idp.patterns = append(idp.patterns, pattern)
		}
	}
	return idp
}

func (r *reader) role(el *etree.Element) Role {
	role := Role{AllowWeak: r.source.AllowWeak}
	for _, descriptor := range md(el, "KeyDescriptor") {
		// Any further certificate is the chain of the first, and its key is an authority's.
		text := descriptor.FindElement("./KeyInfo/X509Data/X509Certificate")
		if text == nil {
			continue
		}
		cert, err := r.certificate(text.Text())
		if err != nil {
			r.skip("a key: %w", err)
			continue
		}
		use := samlwire.Attr(descriptor, "use")
		if use == "" || use == "signing" {
			role.Signing = append(role.Signing, cert)
		}
		if _, isRSA := cert.PublicKey.(*rsa.PublicKey); isRSA && (use == "" || use == "encryption") {
			role.Encryption = append(role.Encryption, cert)
		}
	}
	return role
}

func (r *reader) certificate(text string) (*x509.Certificate, error) {
	der, err := samlwire.DecodeBase64(text)
	if err != nil {
		return nil, err
	}
	cert, err := x509.ParseCertificate(der)
	if err != nil {
		return nil, err
	}
	return cert, samlwire.CheckKey(cert.PublicKey, r.source.AllowWeak)
}

func endpoints(role *etree.Element, name string) []Endpoint {
	var list []Endpoint
	for _, el := range md(role, name) {
		if location := webURL(samlwire.Attr(el, "Location")); location != "" {
			list = append(list, Endpoint{strings.TrimSpace(samlwire.Attr(el, "Binding")), location})
		}
	}
	return list
}

// webURL returns text if a browser may be sent there, else "".
func webURL(text string) string {
	text = strings.TrimSpace(text)
	if u, err := url.Parse(text); err != nil || u.Host == "" || u.Scheme != "https" && u.Scheme != "http" {
		return ""
	}
	return text
}

func names(id string, entity *etree.Element, roles ...*etree.Element) map[string]string {
	var candidates []*etree.Element
	for _, role := range roles {
		if role == nil {
			continue
		}
		for _, ui := range extensions(role, nsUI, "UIInfo") {
			candidates = append(candidates, samlwire.Children(ui, nsUI, "DisplayName")...)
		}
	}
	for _, org := range md(entity, "Organization") {
		candidates = append(candidates, md(org, "OrganizationDisplayName")...)
	}
	names := map[string]string{}
	for _, el := range candidates {
		language, _, _ := strings.Cut(strings.ToLower(el.SelectAttrValue("xml:lang", "en")), "-")
		if name := strings.Join(strings.Fields(el.Text()), " "); name != "" && names[language] == "" {
			names[language] = name
		}
	}
	if len(names) == 0 {
		names["en"] = id
	}
	return names
}

func contact(entity *etree.Element) string {
	for _, kind := range []string{"support", "technical"} {
		for _, person := range md(entity, "ContactPerson") {
			if addresses := md(person, "EmailAddress"); samlwire.Attr(person, "contactType") == kind && len(addresses) > 0 {
				return strings.TrimPrefix(strings.TrimSpace(addresses[0].Text()), "mailto:")
			}
		}
	}
	return ""
}
