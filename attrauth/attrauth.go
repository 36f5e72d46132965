// Package attrauth is the hub's attribute authority: it tells services about people.
//
// Make an [Authority] and give it the routes under [Prefix]:
//
//	authority, err := attrauth.New(attrauth.Config{URL: hubURL, Dir: "data", Store: store, Federation: set})
//	mux.Handle(attrauth.Prefix, authority)
//
// It decides nothing itself: it proves who is asking, and passes on what package vo answers.
package attrauth

import (
	"cmp"
	"context"
	"crypto/ecdsa"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"path/filepath"
	"sync"
	"time"

	"github.com/musubi/musubi/spguard/federation"
	"github.com/musubi/musubi/spguard/samlwire"
	"github.com/musubi/musubi/spguard/ticket"
	"github.com/musubi/musubi/vo"
)

// Prefix starts every route of the back channel.
const Prefix = "/api/"

// Config configures an [Authority].
type Config struct {
	URL        string // the hub's
	Dir        string // keeps the ticket key, which is made when missing
	Store      *vo.Store
	Federation *federation.Set  // for services that are registered by entityID
	Logger     *slog.Logger     // default slog.Default()
	Now        func() time.Time // default time.Now
}

// Authority is the handler of the back channel.
type Authority struct {
	config  Config
	issuer  string
	keys    *samlwire.Keyring[*ecdsa.PrivateKey]
	handles handles
	routes  *http.ServeMux
	parsed  sync.Map // service ID to parsedMetadata
}

// New loads the hub's ticket key.
func New(c Config) (*Authority, error) {
	if c.URL == "" || c.Dir == "" || c.Store == nil || c.Federation == nil {
		return nil, errors.New("attrauth: URL, Dir, Store and Federation are required")
	}
	if c.Now == nil {
		c.Now = time.Now
	}
	c.Logger = cmp.Or(c.Logger, slog.Default())
	keys, err := samlwire.ECDSAKeyring(filepath.Join(c.Dir, "keys", "ticket.pem"))
	if err != nil {
		return nil, err
	}
	a := &Authority{config: c, issuer: ticket.Issuer(c.URL), keys: keys, handles: handles{keys}, routes: http.NewServeMux()}
	a.routes.Handle("POST "+ticket.TicketPath, backChannel(a, a.answerTicket))
	a.routes.Handle("POST "+ticket.ServicePath, backChannel(a, a.answerService))
	return a, nil
}

func (a *Authority) ServeHTTP(w http.ResponseWriter, r *http.Request) { a.routes.ServeHTTP(w, r) }

// asker is a registered service with the keys in its metadata.
type asker struct {
	vo.Service
	sp *federation.SP
}

// lookUp reads the registration each time, so that a change from the command line counts at once.
func (a *Authority) lookUp(ctx context.Context, entityID string) (asker, error) {
	service, err := a.config.Store.ServiceByEntityID(ctx, entityID)
	if err != nil {
		return asker{}, err
	}
	var entity *federation.Entity
	if service.Metadata == "" {
		entity, err = a.config.Federation.Entity(ctx, entityID)
	} else {
		entity, err = a.parse(service)
	}
	switch {
	case err != nil:
	case entity.SP == nil:
		err = errors.New("it describes no SAML 2.0 service")
	case entity.Expired(a.config.Now()):
		err = federation.ErrExpired
	}
	if err != nil {
		return asker{}, fmt.Errorf("%w: %w", errMetadata, err)
	}
	return asker{service, entity.SP}, nil
}

type parsedMetadata struct {
	text   string
	entity *federation.Entity
}

func (a *Authority) parse(service vo.Service) (*federation.Entity, error) {
	if cached, ok := a.parsed.Load(service.ID); ok && cached.(parsedMetadata).text == service.Metadata {
		return cached.(parsedMetadata).entity, nil
	}
	entity, err := federation.ParseEntity([]byte(service.Metadata))
	if err == nil {
		a.parsed.Store(service.ID, parsedMetadata{service.Metadata, entity})
	}
	return entity, err
}
