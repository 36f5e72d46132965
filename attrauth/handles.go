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

	"github.com/musubi/musubi/spguard/samlwire"
	"github.com/musubi/musubi/spguard/ticket"
)

// handles seals who a ticket is about into a string that only the hub can read,
// so that renewing a ticket needs no row in the database.
type handles struct {
	keys *samlwire.Keyring[*ecdsa.PrivateKey]
}

type handleContent struct {
	Subject ticket.Subject `json:"subject"`
	Binding ticket.Binding `json:"binding"`
	Expires int64          `json:"expires"`
}

// handleCipher derives a key for one handle of one service, so there is no limit on how many are made.
func handleCipher(ticketKey *ecdsa.PrivateKey, serviceID, salt string) (cipher.AEAD, error) {
	secret, err := ticketKey.Bytes()
	if err != nil {
		return nil, err
	}
	key, err := hkdf.Key(sha256.New, secret, []byte(salt), "musubi handle "+serviceID, 32)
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
	aead, err := handleCipher(h.keys.Keys().Current.Key, serviceID, salt)
	if err != nil {
		return "", err
	}
	return salt + "." + base64.RawURLEncoding.EncodeToString(aead.Seal(nil, nil, content, nil)), nil
}

func (h handles) open(serviceID, handle string, now time.Time) (handleContent, error) {
	salt, encoded, _ := strings.Cut(handle, ".")
	sealed, err := base64.RawURLEncoding.DecodeString(encoded)
	if err != nil {
		return handleContent{}, errBadHandle
	}
	for _, key := range h.keys.Keys().All() {
		aead, err := handleCipher(key, serviceID, salt)
		if err != nil {
			return handleContent{}, err
		}
		var content handleContent
		if data, err := aead.Open(nil, nil, sealed, nil); err == nil && json.Unmarshal(data, &content) == nil && now.Unix() < content.Expires {
			return content, nil
		}
	}
	return handleContent{}, errBadHandle
}
