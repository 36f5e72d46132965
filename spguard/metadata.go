package spguard

import (
	"context"
	"crypto/rsa"
	"errors"

	"github.com/crewjam/saml"

	"github.com/musubi/musubi/spguard/federation"
	"github.com/musubi/musubi/spguard/internal/sso"
	"github.com/musubi/musubi/spguard/samlwire"
	"github.com/musubi/musubi/spguard/ticket"
)

// Metadata returns the SAML metadata of the guard that c describes, and makes its keys if they are
// missing. It reads no institution's metadata, so a site can be registered before it first starts.
func Metadata(c Config) ([]byte, error) {
	sp, err := c.prepare()
	if err != nil {
		return nil, err
	}
	return c.describe(sp)
}

// Registration returns what the hub has registered for the guard that c describes.
// If the hub encrypts to a key that the guard lacks, it returns an error as well.
func Registration(ctx context.Context, c Config) (*ticket.Service, error) {
	sp, err := c.prepare()
	if err != nil {
		return nil, err
	}
	service, err := c.hubClient(sp).Service(ctx, true)
	if err != nil {
		return nil, err
	}
	keys := sp.Encryption.Keys()
	for _, key := range []*samlwire.KeyPair[*rsa.PrivateKey]{&keys.Current, keys.Next, keys.Old} {
		if key != nil && ticket.Fingerprint(key.Cert) == service.Recipient {
			return service, nil
		}
	}
	return service, errors.New("the hub encrypts to a key that this guard does not have")
}

func (c *Config) describe(sp *sso.SP) ([]byte, error) {
	return federation.Self{ID: sp.EntityID, About: c.About, Roles: []federation.OwnRole{{
		Kind:       federation.RoleSP,
		Signing:    sp.Signing.Keys().Published(),
		Encryption: sp.Encryption.Keys().Published(),
		Discovery:  c.URL + loginPath,
		Endpoints: []federation.OwnEndpoint{
			{Element: "SingleLogoutService", Binding: saml.HTTPRedirectBinding, Location: c.URL + logoutPath},
			{Element: "SingleLogoutService", Binding: saml.HTTPPostBinding, Location: c.URL + logoutPath},
			{Element: "AssertionConsumerService", Binding: saml.HTTPPostBinding, Location: c.URL + acsPath},
		},
	}}}.XML()
}
