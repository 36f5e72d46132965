package attrauth

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/ecdsa"
	"crypto/hkdf"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"strings"
	"time"

	"github.com/musubi/musubi/spguard/ticket"
)

// handles seals who a ticket is about into a string that only the hub can read,
// so that renewing a ticket needs no row in the database.
type handles struct{ secret []byte }

type handleContent struct {
	Subject ticket.Subject `json:"subject"`
	Binding ticket.Binding `json:"binding"`
	Expires int64          `json:"expires"`
}

func newHandles(key *ecdsa.PrivateKey) (handles, error) {
	secret, err := key.Bytes()
	return handles{secret}, err
}

// cipher derives a key for one handle of one service, so there is no limit on how many are made.
func (h handles) cipher(serviceID, salt string) (cipher.AEAD, error) {
	key, err := hkdf.Key(sha256.New, h.secret, []byte(salt), "musubi handle "+serviceID, 32)
	if err != nil {
		return nil, err
	}
	block, err := aes.NewCipher(key)
	if err != nil {
		return nil, err
	}
	return cipher.NewGCMWithRandomNonce(block)
}

func (h handles) seal(serviceID string, subject ticket.Subject, now time.Time) (string, error) {
	content, err := json.Marshal(handleContent{subject, ticket.Bind(subject), now.Add(ticket.HandleLifetime).Unix()})
	if err != nil {
		return "", err
	}
	// The length would hint at the person's name and institution.
	const block = 256
	content = append(content, strings.Repeat(" ", block-len(content)%block)...)
	salt := rand.Text()
	aead, err := h.cipher(serviceID, salt)
	if err != nil {
		return "", err
	}
	return salt + "." + base64.RawURLEncoding.EncodeToString(aead.Seal(nil, nil, content, nil)), nil
}

func (h handles) open(serviceID, handle string, now time.Time) (handleContent, error) {
	var content handleContent
	salt, encoded, _ := strings.Cut(handle, ".")
	aead, err := h.cipher(serviceID, salt)
	if err != nil {
		return content, err
	}
	data, err := base64.RawURLEncoding.DecodeString(encoded)
	if err == nil {
		data, err = aead.Open(nil, nil, data, nil)
	}
	if err != nil || json.Unmarshal(data, &content) != nil || now.Unix() >= content.Expires {
		return handleContent{}, errBadHandle
	}
	return content, nil
}
