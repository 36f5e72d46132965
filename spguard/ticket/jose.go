package ticket

import (
	"bytes"
	"crypto"
	"crypto/ecdsa"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/lestrrat-go/jwx/v2/jwa"
	"github.com/lestrrat-go/jwx/v2/jwe"
	"github.com/lestrrat-go/jwx/v2/jwk"
	"github.com/lestrrat-go/jwx/v2/jws"
)

// This file is the only user of jwx, so that changing its version stays local.

// maxToken leaves room for a person in some thousands of groups.
const maxToken = 1 << 20

// header holds every parameter that we accept. jwx would also honour zip and ignore crit.
type header struct {
	Alg string `json:"alg"`
	Enc string `json:"enc"`
	Typ string `json:"typ"`
	Cty string `json:"cty"`
	Kid string `json:"kid"`
}

// split checks that a token is in compact form, and returns its header and its parts.
func split(token string, count int) (header, []string, error) {
	var h header
	parts := strings.SplitN(token, ".", count+1)
	if len(token) > maxToken || len(parts) != count {
		return h, nil, ErrMalformed
	}
	text, err := base64.RawURLEncoding.DecodeString(parts[0])
	if err == nil {
		decoder := json.NewDecoder(bytes.NewReader(text))
		decoder.DisallowUnknownFields()
		err = decoder.Decode(&h)
	}
	if err != nil {
		return h, nil, fmt.Errorf("%w: header: %w", ErrMalformed, err)
	}
	return h, parts, nil
}

// keyID is the hash of a key's SubjectPublicKeyInfo, or "" for a kind of key that has none.
func keyID(key crypto.PublicKey) string {
	der, err := x509.MarshalPKIXPublicKey(key)
	if err != nil {
		return ""
	}
	return digest(der)
}

// algorithm follows from the key, never from the token.
func algorithm(key crypto.PublicKey) jwa.SignatureAlgorithm {
	if _, ok := key.(*ecdsa.PublicKey); ok {
		return jwa.ES256
	}
	return jwa.PS256
}

func sign(typ string, payload []byte, key crypto.Signer) (string, error) {
	headers := jws.NewHeaders()
	for name, value := range map[string]string{jws.TypeKey: typ, jws.KeyIDKey: keyID(key.Public())} {
		if err := headers.Set(name, value); err != nil {
			return "", err
		}
	}
	token, err := jws.Sign(payload, jws.WithKey(algorithm(key.Public()), key, jws.WithProtectedHeaders(headers)))
	return string(token), err
}

func verify[Claims any](typ, token string, keys KeySet, claims *Claims) error {
	h, _, err := split(token, 3)
	if err != nil {
		return err
	}
	if h.Typ != typ {
		return fmt.Errorf("%w: its type is %q", ErrMalformed, h.Typ)
	}
	for _, key := range keys {
		if h.Kid != keyID(key) {
			continue
		}
		if h.Alg != algorithm(key).String() {
			return fmt.Errorf("%w: its algorithm is %q", ErrMalformed, h.Alg)
		}
		payload, err := jws.Verify([]byte(token), jws.WithCompact(), jws.WithKey(algorithm(key), key))
		if err != nil {
			return fmt.Errorf("%w: the signature does not match", ErrAltered)
		}
		if err := json.Unmarshal(payload, claims); err != nil {
			return fmt.Errorf("%w: %w", ErrMalformed, err)
		}
		return nil
	}
	return ErrUnknownKey
}

func encrypt(signed string, key *rsa.PublicKey) (string, error) {
	headers := jwe.NewHeaders()
	for name, value := range map[string]string{jwe.ContentTypeKey: "JWT", jwe.KeyIDKey: keyID(key)} {
		if err := headers.Set(name, value); err != nil {
			return "", err
		}
	}
	token, err := jwe.Encrypt([]byte(signed), jwe.WithKey(jwa.RSA_OAEP_256, key),
		jwe.WithContentEncryption(jwa.A256GCM), jwe.WithProtectedHeaders(headers))
	return string(token), err
}

func decrypt(token string, keys []*rsa.PrivateKey) (string, error) {
	h, _, err := split(token, 5)
	if err != nil {
		return "", err
	}
	if h.Alg != jwa.RSA_OAEP_256.String() || h.Enc != jwa.A256GCM.String() {
		return "", fmt.Errorf("%w: it is encrypted with %q and %q", ErrMalformed, h.Alg, h.Enc)
	}
	for _, key := range keys {
		if h.Kid != keyID(key.Public()) {
			continue
		}
		signed, err := jwe.Decrypt([]byte(token), jwe.WithKey(jwa.RSA_OAEP_256, key))
		if err != nil {
			return "", fmt.Errorf("%w: it does not decrypt", ErrAltered)
		}
		return string(signed), nil
	}
	return "", fmt.Errorf("%w: it is encrypted to another key", ErrAudience)
}

// KeySet is a list of public signing keys. Its JSON is a JWK Set.
type KeySet []crypto.PublicKey

// MarshalJSON writes a JWK Set.
func (s KeySet) MarshalJSON() ([]byte, error) {
	set := jwk.NewSet()
	for _, raw := range s {
		key, err := jwk.PublicKeyOf(raw)
		if err != nil {
			return nil, err
		}
		for name, value := range map[string]string{jwk.KeyIDKey: keyID(raw), jwk.AlgorithmKey: algorithm(raw).String(), jwk.KeyUsageKey: "sig"} {
			if err := key.Set(name, value); err != nil {
				return nil, err
			}
		}
		if err := set.AddKey(key); err != nil {
			return nil, err
		}
	}
	return json.Marshal(set)
}

// UnmarshalJSON reads a hub's JWK Set. Only ECDSA keys sign tickets, so others are left out.
func (s *KeySet) UnmarshalJSON(data []byte) error {
	set, err := jwk.Parse(data)
	if err != nil {
		return err
	}
	*s = nil
	for i := range set.Len() {
		key, _ := set.Key(i)
		if _, ok := key.(jwk.ECDSAPublicKey); !ok {
			continue
		}
		raw := new(ecdsa.PublicKey)
		if err := key.Raw(raw); err != nil {
			return err
		}
		*s = append(*s, raw)
	}
	return nil
}
