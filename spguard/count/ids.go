// Package count is a service's and an institution's side of the counting server, which enforces
// "three times a person" without knowing who.
//
// An institution makes an encrypted ID at each sign-in, and releases it as [Attribute]:
//
//	id, err := count.Mint(secret, eppn, counter, time.Now())
//
// A service passes it to a [Client], which spguard's Guard.Counter returns:
//
//	result, err := client.Increment(ctx, name, id, 1, 3) // ErrBound at the fourth
package count

import (
	"crypto/ecdsa"
	"crypto/hmac"
	"crypto/hpke"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"time"

	"github.com/musubi/musubi/spguard/federation"
	"github.com/musubi/musubi/spguard/rule"
	"github.com/musubi/musubi/spguard/samlwire"
)

const (
	// Attribute is the Name of the SAML attribute that carries an encrypted ID.
	Attribute = "urn:musubi:attribute:encrypted-id"
	// Lifetime is how long an encrypted ID is accepted. It outlasts any session.
	Lifetime = 12 * time.Hour

	info = "musubi encrypted ID"
	// The first byte of a plaintext.
	minted, wrapped = 1, 2
	mintedSize      = 1 + 8 + sha256.Size
	maxLayers       = 5
	maxSize         = 1024
	minSecret       = 16
)

var encoding = base64.RawURLEncoding

// CID stands for one person at the counter. Only their minter can work out who.
type CID [sha256.Size]byte

// Mint returns a new encrypted ID for the person with an identifier, in any ASCII case.
// The secret is the minter's own, of at least 16 random bytes; with another, every count starts again.
func Mint(secret []byte, identifier string, counter *federation.Authority, now time.Time) (string, error) {
	if len(secret) < minSecret || identifier == "" {
		return "", errors.New("count: minting needs an identifier, and a secret of at least 16 bytes")
	}
	mac := hmac.New(sha256.New, secret)
	mac.Write([]byte(rule.LowerID(identifier)))
	return seal(mac.Sum(binary.BigEndian.AppendUint64([]byte{minted}, uint64(now.Unix()))), counter)
}

// Wrap encrypts an encrypted ID once more, unread. A proxy does so each time it passes
// one on, or two services that got the same text would know that it is one person.
func Wrap(id string, counter *federation.Authority) (string, error) {
	inner, err := encoding.DecodeString(id)
	if err != nil || len(inner) == 0 || len(id) > maxSize {
		return "", ErrUnreadableID
	}
	return seal(append([]byte{wrapped}, inner...), counter)
}

func seal(plain []byte, counter *federation.Authority) (string, error) {
	if len(counter.Sealing) == 0 {
		return "", errors.New("count: the metadata has no key for encrypted IDs, so it is not a counter's")
	}
	point, err := counter.Sealing[0].ECDH()
	if err != nil {
		return "", err
	}
	key, err := hpke.NewDHKEMPublicKey(point)
	if err != nil {
		return "", err
	}
	sealed, err := hpke.Seal(key, hpke.HKDFSHA256(), hpke.AES128GCM(), []byte(info), plain)
	return encoding.EncodeToString(sealed), err
}

// Open is the counter's side of [Mint] and [Wrap]. Its error is [ErrUnreadableID] or [ErrStaleID].
func Open(id string, keys []*ecdsa.PrivateKey, now time.Time) (CID, error) {
	data, err := encoding.DecodeString(id)
	for layer := 0; err == nil && layer < maxLayers && len(id) <= maxSize; layer++ {
		plain := unseal(data, keys)
		if len(plain) == mintedSize && plain[0] == minted {
			if age := now.Sub(time.Unix(int64(binary.BigEndian.Uint64(plain[1:])), 0)); age > Lifetime || age < -samlwire.ClockSkew {
				return CID{}, ErrStaleID
			}
			return CID(plain[1+8:]), nil
		}
		if len(plain) == 0 || plain[0] != wrapped {
			break
		}
		data = plain[1:]
	}
	return CID{}, ErrUnreadableID
}

// unseal returns nil if no key opens the data.
func unseal(data []byte, keys []*ecdsa.PrivateKey) []byte {
	for _, key := range keys {
		if plain, err := unsealWith(data, key); err == nil {
			return plain
		}
	}
	return nil
}

func unsealWith(data []byte, key *ecdsa.PrivateKey) ([]byte, error) {
	exchanger, err := key.ECDH()
	if err != nil {
		return nil, err
	}
	private, err := hpke.NewDHKEMPrivateKey(exchanger)
	if err != nil {
		return nil, err
	}
	return hpke.Open(private, hpke.HKDFSHA256(), hpke.AES128GCM(), []byte(info), data)
}
