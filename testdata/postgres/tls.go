package postgres

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"os"
	"path/filepath"
	"time"
)

// writeCertificate puts a self-signed one where the server looks for it.
func (s *Server) writeCertificate() error {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return err
	}
	template := &x509.Certificate{NotAfter: time.Now().Add(24 * time.Hour)}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	if err != nil {
		return err
	}
	private, err := x509.MarshalPKCS8PrivateKey(key)
	if err != nil {
		return err
	}
	if err := s.writePEM("server.crt", &pem.Block{Type: "CERTIFICATE", Bytes: certificate}); err != nil {
		return err
	}
	return s.writePEM("server.key", &pem.Block{Type: "PRIVATE KEY", Bytes: private})
}

func (s *Server) writePEM(name string, block *pem.Block) error {
	path := filepath.Join(s.dir, name)
	if err := os.WriteFile(path, pem.EncodeToMemory(block), 0o600); err != nil {
		return err
	}
	if s.owner == nil {
		return nil
	}
	return os.Chown(path, int(s.owner.Uid), int(s.owner.Gid))
}

// RestartWithTLS has the server offer TLS until its next start.
func (s *Server) RestartWithTLS() error {
	if err := s.writeCertificate(); err != nil {
		return err
	}
	if err := s.Crash(); err != nil {
		return err
	}
	return s.start("-l")
}
