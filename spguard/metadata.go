package spguard

import (
	"context"

	"github.com/crewjam/saml"

	"github.com/musubi/musubi/spguard/federation"
	"github.com/musubi/musubi/spguard/internal/hubclient"
	"github.com/musubi/musubi/spguard/internal/sso"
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

// Registration returns what the hub has registered for the guard that c describes. Where people sign in at their
// institutions, it also opens a ticket about nobody; if that fails, it returns the service together with the error.
func Registration(ctx context.Context, c Config) (*ticket.Service, error) {
	sp, err := c.prepare()
	if err != nil {
		return nil, err
	}
	hub := c.hubClient(sp)
	service, err := hub.Service(ctx, true)
	if err == nil && service.Metadata == "" {
		nobody := ticket.Subject{IDP: "https://idp.invalid/", EPPN: "nobody@idp.invalid"}
		_, _, err = hub.Holder(nobody, hubclient.SignIn{}, nil).Ticket(ctx, hubclient.Needed)
	}
	return service, err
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
