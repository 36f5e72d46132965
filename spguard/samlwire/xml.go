package samlwire

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"
)

// Real messages nest a dozen deep and declare as many namespaces. Checking a signature costs their product for each element.
const (
	maxDepth      = 64
	maxNamespaces = 128
)

// Parse returns the root of an XML document. A DTD is refused, and so is nesting beyond 64 elements or 128 namespace declarations.
func Parse(data []byte) (*etree.Element, error) {
	doc := etree.NewDocument()
	doc.ReadSettings.MaxDepth = maxDepth
	if err := doc.ReadFromBytes(data); errors.Is(err, etree.ErrMaxDepth) {
		return nil, fmt.Errorf("the XML nests deeper than %d elements", maxDepth)
	} else if err != nil {
		return nil, err
	}
	for _, token := range doc.Child {
		if _, ok := token.(*etree.Directive); ok {
			return nil, errors.New("a DTD is not allowed")
		}
	}
	if len(doc.ChildElements()) != 1 {
		return nil, errors.New("expected an XML document with one root element")
	}
	if namespacesInScope(doc.Root()) > maxNamespaces {
		return nil, fmt.Errorf("the XML has more than %d namespace declarations in scope", maxNamespaces)
	}
	return doc.Root(), nil
}

func isNamespace(attr etree.Attr) bool {
	return attr.Space == "xmlns" || attr.Space == "" && attr.Key == "xmlns"
}

// namespacesInScope returns the most that any element has, from el down.
func namespacesInScope(el *etree.Element) (most int) {
	for child := range el.ChildElementsSeq() {
		most = max(most, namespacesInScope(child))
	}
	for _, attr := range el.Attr {
		if isNamespace(attr) {
			most++
		}
	}
	return most
}

// Bytes writes an element so that it reads back the same: a bare carriage return would break a signature.
func Bytes(el *etree.Element) []byte {
	text := bytes.NewBuffer(make([]byte, 0, 4<<10))
	el.WriteTo(text, &etree.WriteSettings{CanonicalEndTags: true, CanonicalText: true, CanonicalAttrVal: true})
	return text.Bytes()
}

// Children returns the children of el that have the namespace and the name.
func Children(el *etree.Element, namespace, name string) []*etree.Element {
	return slices.DeleteFunc(el.ChildElements(), func(child *etree.Element) bool {
		return child.Tag != name || child.NamespaceURI() != namespace
	})
}

// Attr returns an attribute that has no prefix. etree's own lookup would take x:ID for ID.
func Attr(el *etree.Element, name string) string {
	for _, attr := range el.Attr {
		if attr.Space == "" && attr.Key == name {
			return attr.Value
		}
	}
	return ""
}

// Add makes an element, under parent if there is one. The attributes are
// names and values in turn; one whose value is empty is left out.
func Add(parent *etree.Element, tag string, attrs ...string) *etree.Element {
	el := etree.NewElement(tag)
	for pair := range slices.Chunk(attrs, 2) {
		if pair[1] != "" {
			el.CreateAttr(pair[0], pair[1])
		}
	}
	if parent != nil {
		parent.AddChild(el)
	}
	return el
}

// DecodeBase64 reads base64 that may be indented and broken into lines.
func DecodeBase64(text string) ([]byte, error) {
	if strings.ContainsAny(text, " \t") { // the decoder skips line breaks itself
		text = strings.Join(strings.Fields(text), "")
	}
	return base64.StdEncoding.DecodeString(text)
}

// inheritNamespaces declares on el the prefixes that are in scope at from and that el lacks.
func inheritNamespaces(el, from *etree.Element) {
	for ; from != nil; from = from.Parent() {
		for _, attr := range from.Attr {
			declared := slices.ContainsFunc(el.Attr, func(own etree.Attr) bool { return own.FullKey() == attr.FullKey() })
			if !declared && isNamespace(attr) {
				el.CreateAttr(attr.FullKey(), attr.Value)
			}
		}
	}
}
