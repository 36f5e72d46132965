package sso

import (
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/musubi/musubi/spguard/samlwire"
)

// concealPlaintext gives one reason to every refusal that could tell of a plaintext under AES-CBC.
// A signature shows only who sent the ciphertext: an IdP can sign an altered copy of another's,
// and read it from how we refuse. The error's text, which is for the log, keeps the cause.
func (v *verifier) concealPlaintext(response []byte, issuer string, refusal error) error {
	if v.tellsOfPlaintext(response, issuer, ReasonOf(refusal)) {
		return &Refusal{Reason: Decryption, Err: refusal}
	}
	return refusal
}

func (v *verifier) tellsOfPlaintext(response []byte, issuer string, reason Reason) bool {
	root, err := samlwire.Parse(response)
	if err != nil {
		return false
	}
	assertions := samlwire.Children(root, samlwire.NSAssertion, "Assertion")
	allowCBC := v.response != nil || v.idp.AllowUnsignedCBC
	for _, encrypted := range samlwire.Children(root, samlwire.NSAssertion, "EncryptedAssertion") {
		assertion, err := samlwire.Decrypt(encrypted, v.sp.Encryption.Keys().All(), allowCBC)
		// An IdP may hear what is wrong with its own assertion.
		isOwn := err == nil && assertion.Tag == "Assertion" && samlwire.Issuer(assertion) == issuer
		if allowCBC && usesCBC(encrypted) && !isOwn {
			return true
		}
		if err == nil {
			assertions = append(assertions, assertion)
		}
	}
	// The library calls an EncryptedID or EncryptedAttribute invalid if it holds other well-formed XML.
	return reason == Invalid && slices.ContainsFunc(assertions, usesCBC)
}

func usesCBC(el *etree.Element) bool {
	return slices.ContainsFunc(el.FindElements(".//EncryptionMethod"), func(method *etree.Element) bool {
		return strings.HasSuffix(method.SelectAttrValue("Algorithm", ""), "-cbc")
	})
}
