package attrauth

import (
	"fmt"
	"net/url"
	"time"

	"github.com/musubi/musubi/spguard/federation"
)

// CheckService reports why an entity cannot be registered as a service, or else returns the site of its first ACS, if it has one.
func CheckService(entity *federation.Entity, now time.Time) (site string, _ error) {
	switch {
	case entity.SP == nil:
		return "", fmt.Errorf("%s is not a SAML 2.0 service", entity.ID)
	case entity.Expired(now):
		return "", fmt.Errorf("%s %w", entity.ID, federation.ErrExpired)
	case len(entity.SP.Signing) == 0:
		return "", fmt.Errorf("%s has no signing key of 2048 bits or more, with which to prove itself", entity.ID)
	case len(entity.SP.ACS) == 0:
		return "", nil
	}
	acs, err := url.Parse(entity.SP.ACS[0].Location)
	if err != nil {
		return "", err
	}
	return acs.Scheme + "://" + acs.Host + "/", nil
}
