// Package xmlsig verifies the enveloped signature of a document too large to hold in memory.
// It accepts only what SAML metadata needs: one signature, with one reference, to the whole.
package xmlsig

import (
	"bytes"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/musubi/musubi/spguard/federation/internal/xmlscan"
	"github.com/musubi/musubi/spguard/samlwire"
)

const (
	ds        = "http://www.w3.org/2000/09/xmldsig#"
	enveloped = ds + "enveloped-signature"
)

func isRootSignature(t *xmlscan.Token) bool {
	return t.Kind == xmlscan.Start && t.Depth == 1 && t.Name.Local == "Signature" && t.Name.Space == ds
}

func whole(doc *io.SectionReader) *xmlscan.Scanner {
	return xmlscan.New(io.NewSectionReader(doc, 0, doc.Size()), nil)
}

// Signature is a document's signature, not yet verified.
type Signature struct {
	doc   *io.SectionReader
	root  *xmlscan.Node
	node  *xmlscan.Node
	scope []xmlscan.Binding
}

// Find returns the signature of the document's root element, or an error that wraps samlwire.ErrUnsigned.
func Find(doc *io.SectionReader) (*Signature, error) {
	sig := &Signature{doc: doc}
	for s := whole(doc); ; {
		t, err := s.Next()
		switch {
		case errors.Is(err, io.EOF):
			return nil, samlwire.ErrUnsigned
		case err != nil:
			return nil, err
		case t.Kind == xmlscan.Start && t.Depth == 0:
			sig.root = t.Node()
		case isRootSignature(t):
			sig.scope = slices.Clone(s.Scope())
			sig.node, err = s.Element()
			return sig, err
		}
	}
}

// Algorithm returns the URI of the signature method.
func (sig *Signature) Algorithm() string {
	return sig.node.First(ds, "SignedInfo").First(ds, "SignatureMethod").Attr("Algorithm")
}

// Verify writes exactly the bytes that are signed to signed, as XML. They may be read only if it returns nil.
func (sig *Signature) Verify(trusted []*x509.Certificate, allowWeak bool, signed io.Writer) error {
	info, err := sig.signedInfo(trusted, allowWeak)
	if err != nil {
		return err
	}
	references := slices.Collect(info.All(ds, "Reference"))
	if len(references) != 1 {
		return fmt.Errorf("the signature has %d references, and must have one", len(references))
	}
	reference := references[0]
	c, err := sig.transforms(reference)
	if err != nil {
		return err
	}
	hash, err := samlwire.DigestMethod(reference.First(ds, "DigestMethod").Attr("Algorithm"), allowWeak)
	if err != nil {
		return err
	}
	digest := hash.New()
	if err := c.run(whole(sig.doc), io.MultiWriter(digest, signed)); err != nil {
		return err
	}
	if want, err := samlwire.DecodeBase64(reference.First(ds, "DigestValue").Text()); err != nil || !bytes.Equal(want, digest.Sum(nil)) {
		return fmt.Errorf("%w: the content was changed after signing", samlwire.ErrSignature)
	}
	return nil
}

// signedInfo verifies SignedInfo, and reads it anew from the bytes that were verified.
func (sig *Signature) signedInfo(trusted []*x509.Certificate, allowWeak bool) (*xmlscan.Node, error) {
	info := sig.node.First(ds, "SignedInfo")
	m, err := readMethod(info.First(ds, "CanonicalizationMethod"))
	if err != nil {
		return nil, err
	}
	c := canonicaliser{method: m}
	for _, attr := range slices.Concat(sig.root.Attrs, sig.node.Attrs) {
		if attr.Space == xmlscan.XMLNamespace {
			c.inherited = append(c.inherited, attr)
		}
	}
	var canonical bytes.Buffer
	if err := c.run(xmlscan.New(io.NewSectionReader(sig.doc, info.Start, info.End-info.Start), sig.scope), &canonical); err != nil {
		return nil, err
	}
	value, err := samlwire.DecodeBase64(sig.node.First(ds, "SignatureValue").Text())
	if err != nil {
		return nil, fmt.Errorf("%w: %w", samlwire.ErrSignature, err)
	}
	if err := samlwire.VerifyBytes(sig.Algorithm(), canonical.Bytes(), value, trusted, allowWeak); err != nil {
		return nil, err
	}
	s := xmlscan.New(&canonical, nil)
	if _, err := s.Next(); err != nil {
		return nil, err
	}
	return s.Element()
}

func (sig *Signature) transforms(reference *xmlscan.Node) (*canonicaliser, error) {
	uri, id := reference.Attr("URI"), sig.root.Attr("ID")
	if uri != "" && (id == "" || uri != "#"+id) {
		return nil, fmt.Errorf("the signature refers to %q, not to the whole document", uri)
	}
	transforms := slices.Collect(reference.First(ds, "Transforms").All(ds, "Transform"))
	if len(transforms) == 0 || len(transforms) > 2 || transforms[0].Attr("Algorithm") != enveloped {
		return nil, errors.New("the signature's transforms must be enveloped-signature and at most one canonicalisation")
	}
	c := &canonicaliser{wholeDocument: uri == "", omitSignature: true}
	if len(transforms) == 2 {
		var err error
		if c.method, err = readMethod(transforms[1]); err != nil {
			return nil, err
		}
	}
	// Both kinds of reference drop comments before any transform sees them (XML Signature, 4.4.3.3).
	c.comments = false
	return c, nil
}

func readMethod(n *xmlscan.Node) (method, error) {
	m, known := methods[n.Attr("Algorithm")]
	if !known {
		return m, fmt.Errorf("the signature uses the unknown transform %q", n.Attr("Algorithm"))
	}
	for prefix := range strings.FieldsSeq(n.First(exclusive10, "InclusiveNamespaces").Attr("PrefixList")) {
		m.prefixes = append(m.prefixes, strings.TrimPrefix(prefix, "#default"))
	}
	return m, nil
}

// Copy writes an unsigned document in canonical form.
func Copy(doc *io.SectionReader, w io.Writer) error {
	return (&canonicaliser{method: method{exclusive: true}}).run(whole(doc), w)
}
