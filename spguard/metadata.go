package spguard

import (
	"github.com/crewjam/saml"

	"github.com/musubi/musubi/spguard/federation"
	"github.com/musubi/musubi/spguard/internal/sso"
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
