package attrauth

import (
	"crypto/rsa"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"

	"github.com/musubi/musubi/spguard/samlwire"
)

// QueryKeyring has the keys to which services encrypt their queries and logouts. They are apart from the
// keys that decrypt sign-ins, or a service could have the hub decrypt parts of a captured assertion.
//
// A hub that has published its sign-in key to services goes on using that, until its next rollover.
type QueryKeyring struct {
	dir    string
	signIn *samlwire.Keyring[*rsa.PrivateKey]
	own    atomic.Pointer[samlwire.Keyring[*rsa.PrivateKey]] // nil while there is no query.pem
}

// OpenQueryKeyring opens the keys under a hub's Dir. For a hub that has never run, it makes them.
func OpenQueryKeyring(dir string) (*QueryKeyring, error) {
	k := &QueryKeyring{dir: filepath.Join(dir, "keys")}
	var err error
	k.signIn, err = samlwire.RSAKeyring(k.path("encryption.pem"))
	if err != nil {
		return nil, err
	}
	// Every hub that has published metadata has a ticket key. So that must be made after this one.
	if k.lacks("query.pem") && !k.lacks("ticket.pem") {
		return k, nil
	}
	if err := k.openOwn(); err != nil {
		return nil, err
	}
	return k, nil
}

func (k *QueryKeyring) path(name string) string { return filepath.Join(k.dir, name) }

func (k *QueryKeyring) lacks(name string) bool {
	_, err := os.Stat(k.path(name))
	return errors.Is(err, fs.ErrNotExist)
}

func (k *QueryKeyring) openOwn() error {
	own, err := samlwire.RSAKeyring(k.path("query.pem"))
	if err != nil {
		return err
	}
	k.own.Store(own)
	return nil
}

// Keys returns the keys as they are now. It sees at once a rollover that another process has begun.
func (k *QueryKeyring) Keys() samlwire.Keys[*rsa.PrivateKey] {
	if k.own.Load() == nil && !k.lacks("query.pem") {
		if err := k.openOwn(); err != nil {
			slog.Error("a key file cannot be read; the keys in use stay, and the next start will fail", "error", err)
		}
	}
	if own := k.own.Load(); own != nil {
		return own.Keys()
	}
	return k.signIn.Keys()
}

// Shared reports whether a key that decrypts queries also decrypts sign-ins.
func (k *QueryKeyring) Shared() bool {
	queryKeys := k.Keys().All()
	for _, signInKey := range k.signIn.Keys().All() {
		if slices.ContainsFunc(queryKeys, func(key *rsa.PrivateKey) bool { return key.Equal(signInKey) }) {
			return true
		}
	}
	return false
}

// Stage makes the next key, unless there is one. Call it before staging a sign-in key.
func (k *QueryKeyring) Stage() error {
	if k.own.Load() == nil {
		if err := k.startFromSignInKey(); err != nil {
			return err
		}
	}
	return k.own.Load().Stage()
}

// startFromSignInKey makes the key that services know the current one, so that an ordinary rollover replaces it.
func (k *QueryKeyring) startFromSignInKey() error {
	keys := k.signIn.Keys()
	if keys.Next != nil || keys.Old != nil { // services may be using either
		return fmt.Errorf("%w: finish the rollover of the encryption key first", samlwire.ErrOutOfTurn)
	}
	err := os.Link(k.path("encryption.pem"), k.path("query.pem"))
	if err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	return k.openOwn()
}

// Switch makes the next key the current one, and that the old one.
func (k *QueryKeyring) Switch() error {
	own := k.own.Load()
	if own == nil {
		return fmt.Errorf("%w: stage a key first", samlwire.ErrOutOfTurn)
	}
	return own.Switch()
}

// Retire deletes the old key.
func (k *QueryKeyring) Retire() error {
	own := k.own.Load()
	if own == nil {
		return fmt.Errorf("%w: there is no old key until a switch", samlwire.ErrOutOfTurn)
	}
	return own.Retire()
}
