package libcrypto

import (
	"bytes"
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha256"
	"os"
	"slices"
	"testing"
)

// PKCS #1 v1.5 is deterministic, so the two libraries must agree to the byte.
func TestSignaturesAreGos(t *testing.T) {
	var cache Cache
	for _, bits := range []int{2048, 3072} {
		key, err := rsa.GenerateKey(rand.Reader, bits)
		if err != nil {
			t.Fatal(err)
		}
		s := cache.Signer(key).(*signer)
		if s.native == nil && os.Getenv("CI") != "true" {
			t.Skip("needs libcrypto.so.3")
		}
		digest, direct := sha256.Sum256([]byte("a message")), make([]byte, key.Size())
		want, _ := key.Sign(nil, digest[:], crypto.SHA256)
		if s.native == nil || !s.native.sign(direct, slices.Concat(sha256Info, digest[:])) || !bytes.Equal(direct, want) {
			t.Errorf("OpenSSL's signature with %d bits is missing or differs", bits)
		}
		for _, s := range []*signer{s, {key, nil}} {
			if got, err := s.Sign(nil, digest[:], crypto.SHA256); err != nil || !bytes.Equal(got, want) {
				t.Errorf("%d bits, native %v: the signature differs: %v", bits, s.native != nil, err)
			}
		}
	}
}
