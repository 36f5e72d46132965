//go:build !cgo || !linux

package libcrypto

import "crypto/rsa"

type nativeKey struct{}

func load(*rsa.PrivateKey) *nativeKey { return nil }

func (*nativeKey) sign(_, _ []byte) bool { return false }

type nativeVerifier struct{}

func loadPublic(*rsa.PublicKey) *nativeVerifier { return nil }

func (*nativeVerifier) verify([32]byte, []byte) bool { return false }
