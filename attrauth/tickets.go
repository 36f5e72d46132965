package attrauth

import (
	"context"
	"crypto/rsa"
	"fmt"

	"github.com/musubi/musubi/spguard/ticket"
	"github.com/musubi/musubi/vo"
)

// issue makes a ticket about the person whom a handle stands for.
func (a *Authority) issue(ctx context.Context, service asker, handle string) (string, error) {
	if len(service.sp.Encryption) == 0 {
		return "", fmt.Errorf("%w: it has no RSA encryption key", errMetadata)
	}
	now := a.config.Now()
	held, err := a.handles.open(service.ID, handle, now)
	if err != nil {
		return "", err
	}
	access, err := a.config.Store.AccessFor(ctx, service.ID, vo.Claim(held.Subject))
	if err != nil {
		return "", err
	}
	t := ticket.Ticket{
		Issuer: a.issuer, Audience: service.EntityID, Pseudonym: access.Pseudonym,
		IssuedAt: now.Unix(), Expires: now.Add(ticket.Lifetime).Unix(), Binding: held.Binding, Handle: handle,
	}
	for _, g := range access.Groups {
		if g.Visible {
			t.Groups = append(t.Groups, ticket.Group{Slug: g.Slug, Role: string(g.Role), Connected: g.Connected})
		}
	}
	for _, right := range access.Rights {
		for _, route := range right.Inherited() {
			t.Rights = append(t.Rights, ticket.Right{Name: right.Name, Group: route.Group})
			t.Expires = min(t.Expires, route.Until.Unix())
		}
	}
	return t.Seal(a.keys.Keys().Current.Key, service.sp.Encryption[0].PublicKey.(*rsa.PublicKey))
}
