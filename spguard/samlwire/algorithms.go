package samlwire

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/rsa"
	_ "crypto/sha1" // where weak algorithms are allowed
	"crypto/x509"
	"fmt"
	"strings"
)

const (
	dsigNS   = "http://www.w3.org/2000/09/xmldsig#"
	dsigMore = "http://www.w3.org/2001/04/xmldsig-more#"
	xmlencNS = "http://www.w3.org/2001/04/xmlenc#"
)

var (
	digestMethods = map[string]crypto.Hash{
		dsigNS + "sha1": crypto.SHA1, xmlencNS + "sha256": crypto.SHA256, dsigMore + "sha384": crypto.SHA384, xmlencNS + "sha512": crypto.SHA512,
	}
	signatureMethods = map[string]crypto.Hash{
		dsigNS + "rsa-sha1": crypto.SHA1, dsigMore + "ecdsa-sha1": crypto.SHA1,
		dsigMore + "rsa-sha256": crypto.SHA256, dsigMore + "ecdsa-sha256": crypto.SHA256,
		dsigMore + "rsa-sha384": crypto.SHA384, dsigMore + "ecdsa-sha384": crypto.SHA384,
		dsigMore + "rsa-sha512": crypto.SHA512, dsigMore + "ecdsa-sha512": crypto.SHA512,
	}
)

func hashOf(known map[string]crypto.Hash, algorithm string, allowWeak bool) (crypto.Hash, error) {
	switch hash := known[algorithm]; {
	case hash == 0:
		return 0, fmt.Errorf("%w: the algorithm %q is not supported", ErrSignature, algorithm)
	case hash == crypto.SHA1 && !allowWeak:
		return 0, fmt.Errorf("SHA-1 is %w", ErrWeak)
	default:
		return hash, nil
	}
}

// DigestMethod returns the hash that a DigestMethod names. allowWeak admits SHA-1.
func DigestMethod(algorithm string, allowWeak bool) (crypto.Hash, error) {
	return hashOf(digestMethods, algorithm, allowWeak)
}

// VerifyBytes checks a signature value, made with the named SignatureMethod, against each trusted key.
func VerifyBytes(algorithm string, signed, value []byte, trusted []*x509.Certificate, allowWeak bool) error {
	hash, err := hashOf(signatureMethods, algorithm, allowWeak)
	if err != nil {
		return err
	}
	h := hash.New()
	h.Write(signed)
	digest, isECDSA := h.Sum(nil), strings.Contains(algorithm, "#ecdsa-")
	for _, cert := range trusted {
		switch key := cert.PublicKey.(type) {
		case *rsa.PublicKey:
			if !isECDSA && rsa.VerifyPKCS1v15(key, hash, digest, value) == nil {
				return nil
			}
		case *ecdsa.PublicKey:
			// In the Redirect binding, some software writes ASN.1.
			der, err := ecdsaToDER(value)
			if isECDSA && err == nil && (ecdsa.VerifyASN1(key, digest, der) || ecdsa.VerifyASN1(key, digest, value)) {
				return nil
			}
		}
	}
	return ErrSignature
}
