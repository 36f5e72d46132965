package samlwire

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/x509"
	"encoding/asn1"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"math/big"
	"strings"

	"github.com/beevik/etree"
	dsig "github.com/russellhaering/goxmldsig"
)

// The reasons for which [Verify] refuses an element, besides [ErrWeak].
var (
	ErrUnsigned  = errors.New("it is not signed")
	ErrSignature = errors.New("its signature does not verify with any trusted key")
)

// Verify checks the enveloped signature of el and returns what was signed. The element must
// declare the namespaces it uses. Trust is in the certificates' keys alone: their dates and the
// signature's own KeyInfo do not count. allowWeak admits SHA-1.
func Verify(el *etree.Element, trusted []*x509.Certificate, allowWeak bool) (*etree.Element, error) {
	el = el.Copy()
	signatures := Children(el, dsig.Namespace, "Signature")
	if len(signatures) == 0 {
		return nil, fmt.Errorf("%s: %w", el.Tag, ErrUnsigned)
	}
	signature := signatures[0]
	references := signature.FindElements("./SignedInfo/Reference")
	if id := Attr(el, "ID"); len(signatures) > 1 || len(references) != 1 || id == "" || Attr(references[0], "URI") != "#"+id {
		return nil, fmt.Errorf("%s: %w: there must be one, with one reference, to the element's ID", el.Tag, ErrSignature)
	}
	isECDSA := false
	for tag, known := range map[string]map[string]crypto.Hash{"SignatureMethod": signatureMethods, "DigestMethod": digestMethods} {
		for _, method := range signature.FindElements(".//" + tag) {
			for _, attr := range method.Attr {
				if attr.Key != "Algorithm" { // goxmldsig also reads one with a prefix
					continue
				}
				if _, err := hashOf(known, attr.Value, allowWeak); err != nil {
					return nil, fmt.Errorf("%s: %w", el.Tag, err)
				}
				isECDSA = isECDSA || strings.Contains(attr.Value, "#ecdsa-")
			}
		}
	}
	for _, keyInfo := range signature.SelectElements("KeyInfo") {
		signature.RemoveChild(keyInfo)
	}
	if value := signature.SelectElement("SignatureValue"); value != nil {
		raw, err := DecodeBase64(value.Text())
		if err == nil && isECDSA {
			raw, err = ecdsaToDER(raw)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w: %w", el.Tag, ErrSignature, err)
		}
		value.SetText(base64.StdEncoding.EncodeToString(raw))
	}
	err := errors.New("there is none")
	for _, cert := range trusted {
		context := dsig.NewDefaultValidationContext(&dsig.MemoryX509CertificateStore{Roots: []*x509.Certificate{cert}})
		context.Clock = dsig.NewFakeClockAt(cert.NotBefore)
		var signed *etree.Element
		if signed, err = context.Validate(el); err == nil {
			return signed, nil
		}
	}
	return nil, fmt.Errorf("%s: %w: %w", el.Tag, ErrSignature, err)
}

// XML Signature writes an ECDSA value as r‖s, and Go as ASN.1.
type ecdsaValue struct{ R, S *big.Int }

func ecdsaToDER(raw []byte) ([]byte, error) {
	half := len(raw) / 2
	return asn1.Marshal(ecdsaValue{new(big.Int).SetBytes(raw[:half]), new(big.Int).SetBytes(raw[half:])})
}

type rawECDSA struct{ *ecdsa.PrivateKey }

func (k rawECDSA) Sign(random io.Reader, digest []byte, _ crypto.SignerOpts) ([]byte, error) {
	r, s, err := ecdsa.Sign(random, k.PrivateKey, digest)
	if err != nil {
		return nil, err
	}
	size := (k.Params().BitSize + 7) / 8
	return append(r.FillBytes(make([]byte, size)), s.FillBytes(make([]byte, size))...), nil
}

// Sign adds an enveloped SHA-256 signature to a SAML element, after its Issuer as the schema demands.
func Sign(el *etree.Element, key crypto.Signer, cert *x509.Certificate) error {
	if ec, ok := key.(*ecdsa.PrivateKey); ok {
		key = rawECDSA{ec}
	}
	context, err := dsig.NewSigningContext(key, [][]byte{cert.Raw})
	if err != nil {
		return err
	}
	context.Canonicalizer = dsig.MakeC14N10ExclusiveCanonicalizerWithPrefixList("")
	signature, err := context.ConstructSignature(el, true)
	if err != nil {
		return err
	}
	position := 0
	if issuer := el.SelectElement("Issuer"); issuer != nil {
		position = issuer.Index() + 1
	}
	el.InsertChildAt(position, signature)
	return nil
}
