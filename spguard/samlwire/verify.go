package samlwire

import (
	"bytes"
	"crypto/x509"
	"errors"
	"fmt"
	"strings"

	"github.com/beevik/etree"
	dsig "github.com/russellhaering/goxmldsig"
	"github.com/russellhaering/goxmldsig/etreeutils"
)

// The reasons for which [Verify] refuses an element, besides [ErrWeak].
var (
	ErrUnsigned  = errors.New("it is not signed")
	ErrSignature = errors.New("its signature does not verify with any trusted key")
)

// Verify checks the enveloped signature of el and returns what was signed, parsed anew from the very bytes that
// were digested. The element must declare the namespaces it uses. Trust is in the certificates' keys alone:
// their dates and the signature's own KeyInfo do not count. allowWeak admits SHA-1.
//
// It takes only what SAML core (5.4) allows, and goxmldsig only canonicalises: that library's own check
// takes more, reads no ECDSA value, and costs three times as much.
func Verify(el *etree.Element, trusted []*x509.Certificate, allowWeak bool) (*etree.Element, error) {
	signed, err := verify(el.Copy(), trusted, allowWeak)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", el.Tag, err)
	}
	return signed, nil
}

func malformed(what string) error { return fmt.Errorf("%w: %s", ErrSignature, what) }

// part returns the one child with the name. For none or several it returns an empty element, which passes no check.
func part(parent *etree.Element, name string) *etree.Element {
	if found := Children(parent, dsigNS, name); len(found) == 1 {
		return found[0]
	}
	return etree.NewElement(name)
}

// maxSignedInfo bounds what anyone can have canonicalised. A real one has ten elements.
const maxSignedInfo = 32

func descendants(el *etree.Element) (count int) {
	for child := range el.ChildElementsSeq() {
		count += 1 + descendants(child)
	}
	return count
}

func verify(el *etree.Element, trusted []*x509.Certificate, allowWeak bool) (*etree.Element, error) {
	if len(Children(el, dsigNS, "Signature")) == 0 {
		return nil, ErrUnsigned
	}
	signature := part(el, "Signature")
	info := part(signature, "SignedInfo")
	reference := part(info, "Reference")
	if id := Attr(el, "ID"); id == "" || Attr(reference, "URI") != "#"+id {
		return nil, malformed("there must be one, with one reference, to the element's ID")
	}
	if descendants(info) > maxSignedInfo {
		return nil, malformed("its SignedInfo is too large")
	}
	hash, err := DigestMethod(Attr(part(reference, "DigestMethod"), "Algorithm"), allowWeak)
	if err != nil {
		return nil, err
	}
	transform, err := readTransforms(part(reference, "Transforms"))
	if err != nil {
		return nil, err
	}
	digest, digestErr := DecodeBase64(part(reference, "DigestValue").Text())
	value, valueErr := DecodeBase64(part(signature, "SignatureValue").Text())
	if digestErr != nil || valueErr != nil {
		return nil, malformed("a value is not base64")
	}
	algorithm, method := Attr(part(info, "SignatureMethod"), "Algorithm"), readMethod(part(info, "CanonicalizationMethod"))

	// All that has been read is in SignedInfo, and counts only once that is verified.
	inheritNamespaces(info, signature)
	signature.RemoveChild(info)
	text, err := method.apply(info)
	if err == nil {
		err = VerifyBytes(algorithm, text, value, trusted, allowWeak)
	}
	if err != nil {
		return nil, err
	}
	el.RemoveChild(signature)
	if text, err = transform.apply(el); err != nil {
		return nil, err
	}
	h := hash.New()
	if h.Write(text); !bytes.Equal(h.Sum(nil), digest) {
		return nil, malformed("the content has been changed")
	}
	return Parse(text)
}

// canonicalisation is a method, with the prefixes that an exclusive one is to keep.
type canonicalisation struct{ algorithm, prefixes string }

func readMethod(el *etree.Element) canonicalisation {
	c := canonicalisation{algorithm: Attr(el, "Algorithm")}
	for _, list := range Children(el, exclusive, "InclusiveNamespaces") {
		c.prefixes = Attr(list, "PrefixList")
	}
	return c
}

func readTransforms(list *etree.Element) (canonicalisation, error) {
	c, steps := canonicalisation{algorithm: string(dsig.CanonicalXML10RecAlgorithmId)}, Children(list, dsigNS, "Transform")
	if len(steps) == 0 || len(steps) > 2 || Attr(steps[0], "Algorithm") != dsigNS+"enveloped-signature" {
		return c, malformed("its transforms must be enveloped-signature, and at most one canonicalisation")
	}
	if len(steps) == 2 {
		c = readMethod(steps[1])
	}
	// A reference by ID has no comments to keep (XML Signature, 4.4.3.3).
	if c.algorithm = strings.TrimSuffix(c.algorithm, "WithComments"); c.algorithm != exclusive {
		c.algorithm = strings.TrimSuffix(c.algorithm, "#")
	}
	return c, nil
}

var inclusive = map[dsig.AlgorithmID]dsig.Canonicalizer{
	dsig.CanonicalXML10RecAlgorithmId: dsig.MakeC14N10RecCanonicalizer(), dsig.CanonicalXML10WithCommentsAlgorithmId: dsig.MakeC14N10WithCommentsCanonicalizer(),
	dsig.CanonicalXML11AlgorithmId: dsig.MakeC14N11Canonicalizer(), dsig.CanonicalXML11WithCommentsAlgorithmId: dsig.MakeC14N11WithCommentsCanonicalizer(),
}

// apply may change el.
func (c canonicalisation) apply(el *etree.Element) (text []byte, err error) {
	if c.algorithm == exclusive || c.algorithm == exclusive+"WithComments" {
		err = etreeutils.TransformExcC14n(el, c.prefixes, c.algorithm != exclusive)
		text = Bytes(el)
	} else if method := inclusive[dsig.AlgorithmID(c.algorithm)]; method != nil {
		text, err = method.Canonicalize(el)
	} else {
		err = fmt.Errorf("the canonicalisation %q is not supported", c.algorithm)
	}
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrSignature, err)
	}
	return text, nil
}
