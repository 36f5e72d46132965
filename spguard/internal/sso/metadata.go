package sso

import (
	"crypto/x509"
	"encoding/base64"

	"github.com/beevik/etree"
	"github.com/crewjam/saml"

	"github.com/musubi/musubi/spguard/rule"
)

// The ciphers and the key transport that we decrypt, the best first.
var encryptionMethods = []string{
	"http://www.w3.org/2009/xmlenc11#aes128-gcm",
	"http://www.w3.org/2009/xmlenc11#aes256-gcm",
	"http://www.w3.org/2001/04/xmlenc#aes128-cbc",
	"http://www.w3.org/2001/04/xmlenc#aes256-cbc",
	"http://www.w3.org/2001/04/xmlenc#rsa-oaep-mgf1p",
}

func element(parent *etree.Element, tag string, attrs ...string) *etree.Element {
	el := parent.CreateElement(tag)
	for i := 0; i < len(attrs); i += 2 {
		el.CreateAttr(attrs[i], attrs[i+1])
	}
	return el
}

func keyDescriptor(role *etree.Element, use string, cert *x509.Certificate) *etree.Element {
	descriptor := element(role, "md:KeyDescriptor", "use", use)
	descriptor.CreateElement("ds:KeyInfo").CreateElement("ds:X509Data").CreateElement("ds:X509Certificate").
		SetText(base64.StdEncoding.EncodeToString(cert.Raw))
	return descriptor
}

// Metadata describes the SP. It has no validUntil, since IdPs keep a copy for years.
func (sp *SP) Metadata(name string) ([]byte, error) {
	doc := etree.NewDocument()
	doc.CreateProcInst("xml", `version="1.0" encoding="UTF-8"`)
	entity := element(&doc.Element, "md:EntityDescriptor",
		"xmlns:md", "urn:oasis:names:tc:SAML:2.0:metadata",
		"xmlns:ds", "http://www.w3.org/2000/09/xmldsig#",
		"xmlns:mdui", "urn:oasis:names:tc:SAML:metadata:ui",
		"entityID", sp.EntityID)
	role := element(entity, "md:SPSSODescriptor", "protocolSupportEnumeration", "urn:oasis:names:tc:SAML:2.0:protocol")
	element(role.CreateElement("md:Extensions").CreateElement("mdui:UIInfo"), "mdui:DisplayName", "xml:lang", "en").SetText(name)
	keyDescriptor(role, "signing", sp.Signing.Cert)
	encryption := keyDescriptor(role, "encryption", sp.Encryption.Cert)
	for _, algorithm := range encryptionMethods {
		element(encryption, "md:EncryptionMethod", "Algorithm", algorithm)
	}
	element(role, "md:AssertionConsumerService", "Binding", saml.HTTPPostBinding, "Location", sp.ACS.String(), "index", "0")
	consumer := element(role, "md:AttributeConsumingService", "index", "0")
	element(consumer, "md:ServiceName", "xml:lang", "en").SetText(name)
	for _, friendly := range []string{
		"eduPersonPrincipalName", "subject-id", "eduPersonScopedAffiliation", "displayName",
		"title", "ou", "eduPersonEntitlement", "eduPersonAssurance",
	} {
		element(consumer, "md:RequestedAttribute", "FriendlyName", friendly, "Name", rule.URI(friendly),
			"NameFormat", "urn:oasis:names:tc:SAML:2.0:attrname-format:uri")
	}
	doc.Indent(2)
	return doc.WriteToBytes()
}
