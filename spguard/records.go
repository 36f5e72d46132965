package spguard

import (
	"bytes"
	"context"
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"time"
)

func hash(secret string) string {
	sum := sha256.Sum256([]byte(secret))
	var text [43]byte
	base64.RawURLEncoding.Encode(text[:], sum[:])
	return string(text[:])
}

// Kind is a kind of record in a [Store], with its type. Records go by a secret, of which only the hash is kept.
// They are encrypted with it, since they hold attributes, and addresses such as an invitation's.
type Kind[T any] string

// sealedRecord keeps a stored value JSON, which a store may count on.
type sealedRecord struct {
	Sealed []byte `json:"spguard_sealed"`
}

var sealedStart = []byte(`{"spguard_sealed":`)

// Add stores a record, or returns ErrExists.
func (k Kind[T]) Add(ctx context.Context, store Store, secret string, record T, expires time.Time) error {
	data, err := k.encode(secret, record)
	if err != nil {
		return err
	}
	return store.Add(ctx, string(k), hash(secret), data, expires)
}

// Get returns a record, or ErrNotFound.
func (k Kind[T]) Get(ctx context.Context, store Store, secret string) (record T, _ error) {
	data, err := store.Get(ctx, string(k), hash(secret))
	if err != nil {
		return record, err
	}
	return k.decode(secret, data)
}

// Take is Get that also removes the record.
func (k Kind[T]) Take(ctx context.Context, store Store, secret string) (record T, _ error) {
	data, err := store.Take(ctx, string(k), hash(secret))
	if err != nil {
		return record, err
	}
	return k.decode(secret, data)
}

func (k Kind[T]) cipher(secret string) (cipher.AEAD, error) {
	key, err := hkdf.Key(sha256.New, []byte(secret), nil, "spguard record "+string(k), 32)
	if err != nil {
		return nil, err
	}
	block, err := aes.NewCipher(key)
	if err != nil {
		return nil, err
	}
	return cipher.NewGCMWithRandomNonce(block)
}

func (k Kind[T]) encode(secret string, record T) ([]byte, error) {
	plain, err := json.Marshal(record)
	if err != nil {
		return nil, err
	}
	aead, err := k.cipher(secret)
	if err != nil {
		return nil, err
	}
	return json.Marshal(sealedRecord{Sealed: aead.Seal(nil, nil, plain, nil)})
}

// decode also takes plain JSON, so that sessions outlast an upgrade from a release that wrote that.
func (k Kind[T]) decode(secret string, data []byte) (record T, err error) {
	if bytes.HasPrefix(data, sealedStart) {
		data, err = k.unseal(secret, data)
		if err != nil {
			return record, fmt.Errorf("spguard: a damaged %s record: %w", string(k), err)
		}
	}
	err = json.Unmarshal(data, &record)
	return record, err
}

func (k Kind[T]) unseal(secret string, data []byte) ([]byte, error) {
	var stored sealedRecord
	if err := json.Unmarshal(data, &stored); err != nil {
		return nil, err
	}
	aead, err := k.cipher(secret)
	if err != nil {
		return nil, err
	}
	return aead.Open(nil, nil, stored.Sealed, nil)
}
