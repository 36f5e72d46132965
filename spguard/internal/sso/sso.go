// Package sso is the SAML side of a sign-in: the request, and every check of the response.
// It knows nothing of cookies, sessions or pages.
package sso

import (
	"crypto/rsa"
	"encoding/base64"
	"net/url"
	"sync"
	"time"

	"github.com/crewjam/saml"
	dsig "github.com/russellhaering/goxmldsig"

	"github.com/musubi/musubi/spguard/federation"
	"github.com/musubi/musubi/spguard/samlwire"
)

const (
	clockSkew   = 3 * time.Minute
	nsAssertion = "urn:oasis:names:tc:SAML:2.0:assertion"
)

// crewjam/saml keeps these for the whole process, and does not add the skew to the delay:
// with its defaults an IdP whose clock is two minutes slow could sign nobody in.
var setTimeLimits = sync.OnceFunc(func() {
	saml.MaxClockSkew = clockSkew
	saml.MaxIssueDelay = clockSkew + time.Minute
})

// SP is one service provider, for any number of IdPs.
type SP struct {
	EntityID   string
	ACS        url.URL
	Signing    samlwire.KeyPair[*rsa.PrivateKey]
	Encryption samlwire.KeyPair[*rsa.PrivateKey]
	// Reissues is set when we tell others about the people who sign in here.
	Reissues bool
	// NeedsIdentifier is set when a person must be recognised next time.
	NeedsIdentifier bool
}

// Request is what must be remembered of an AuthnRequest to check its answer.
type Request struct {
	ID     string    `json:"id"`
	At     time.Time `json:"at"`
	Forced bool      `json:"forced,omitempty"`
}

// Message is a SAML message on its way through the browser: a redirect, or a form if it has fields.
type Message struct {
	URL    string
	Fields map[string]string
}

// provider returns a ServiceProvider of its own for each exchange, since it holds a single IdP.
func (sp *SP) provider(entity *federation.Entity, now time.Time) *saml.ServiceProvider {
	setTimeLimits()
	// The library wants a certificate here, but the verifier hook decides.
	key := saml.KeyDescriptor{KeyInfo: saml.KeyInfo{X509Data: saml.X509Data{X509Certificates: []saml.X509Certificate{
		{Data: base64.StdEncoding.EncodeToString(entity.IDP.Signing[0].Raw)},
	}}}}
	role := saml.IDPSSODescriptor{}
	role.KeyDescriptors = []saml.KeyDescriptor{key}
	return &saml.ServiceProvider{
		EntityID:                    sp.EntityID,
		AcsURL:                      sp.ACS,
		Key:                         sp.Signing.Key,
		Certificate:                 sp.Signing.Cert,
		EncryptionKey:               sp.Encryption.Key,
		IDPMetadata:                 &saml.EntityDescriptor{EntityID: entity.ID, IDPSSODescriptors: []saml.IDPSSODescriptor{role}},
		Clock:                       dsig.NewFakeClockAt(now),
		AuthnNameIDFormat:           saml.UnspecifiedNameIDFormat,
		RequireSignedResponseForCBC: !entity.IDP.AllowUnsignedCBC,
		ValidateAudienceRestriction: sp.checkAudience,
		ValidateUnknownConditions:   checkConditions,
	}
}

// Start makes an AuthnRequest. With no classes, the IdP chooses the method.
func (sp *SP) Start(entity *federation.Entity, classes []string, force bool, relayState string, now time.Time) (Request, Message, error) {
	provider := sp.provider(entity, now)
	if len(classes) > 0 {
		provider.RequestedAuthnContext = &saml.RequestedAuthnContext{Comparison: "exact", AuthnContextClassRefs: classes}
	}
	if force {
		provider.ForceAuthn = &force
	}
	if entity.IDP.WantsSignedRequests {
		provider.SignatureMethod = dsig.RSASHA256SignatureMethod
	}
	signOn := entity.IDP.SignOn
	authn, err := provider.MakeAuthenticationRequest(signOn.Location, signOn.Binding, saml.HTTPPostBinding)
	if err != nil {
		return Request{}, Message{}, err
	}
	request := Request{ID: authn.ID, At: now, Forced: force}
	if signOn.Binding == saml.HTTPPostBinding {
		data, err := samlwire.Bytes(authn.Element())
		fields := map[string]string{"SAMLRequest": base64.StdEncoding.EncodeToString(data), "RelayState": relayState}
		return request, Message{signOn.Location, fields}, err
	}
	target, err := authn.Redirect(relayState, provider)
	if err != nil {
		return Request{}, Message{}, err
	}
	return request, Message{URL: target.String()}, nil
}
