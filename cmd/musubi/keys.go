package main

import (
	"crypto"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/musubi/musubi/cmd/musubi/internal/config"
	"github.com/musubi/musubi/spguard/samlwire"
)

type keysCmd struct {
	List   keysListCmd   `cmd:"" default:"withargs" help:"List the keys of the server that --config names."`
	Stage  keysStageCmd  `cmd:"" help:"Step 1 of a rollover: make new keys and publish them beside the current ones."`
	Switch keysSwitchCmd `cmd:"" help:"Step 2: use the new keys. The old ones still decrypt."`
	Retire keysRetireCmd `cmd:"" help:"Step 3: delete the old keys."`
}

type keyInfo struct {
	Name        string `json:"name"`
	State       string `json:"state"`
	Fingerprint string `json:"sha256"` // of the certificate
}

// ring is a keyring of either kind of key.
type ring struct {
	kind  string
	steps interface {
		Stage() error
		Switch() error
		Retire() error
	}
	list func() []keyInfo
}

func openRing[Key crypto.Signer](kind, dir, name string, open func(string) (*samlwire.Keyring[Key], error)) (ring, error) {
	keyring, err := open(filepath.Join(dir, "keys", name+".pem"))
	return ring{kind, keyring, func() (list []keyInfo) {
		keys := keyring.Keys()
		for i, pair := range []*samlwire.KeyPair[Key]{&keys.Current, keys.Next, keys.Old} {
			if pair != nil {
				list = append(list, keyInfo{name, []string{"current", "next", "old"}[i], fmt.Sprintf("%x", sha256.Sum256(pair.Cert.Raw))})
			}
		}
		return list
	}}, err
}

func (a *app) rings() ([]ring, error) {
	if a.ofCounter {
		return a.counterRings()
	}
	path := a.eitherFile()
	site, isHub, err := config.LoadEither(path)
	if err != nil {
		return nil, err
	}
	if err := notACounter(path, site.Data, "use musubi counter keys"); err != nil {
		return nil, err
	}
	signing, signingErr := openRing("saml", site.Data, "signing", samlwire.RSAKeyring)
	encryption, encryptionErr := openRing("saml", site.Data, "encryption", samlwire.RSAKeyring)
	rings := []ring{signing, encryption}
	if isHub {
		var ticket ring
		ticket, err = openRing("ticket", site.Data, "ticket", samlwire.ECDSAKeyring)
		rings = append(rings, ticket)
	}
	return rings, errors.Join(signingErr, encryptionErr, err)
}

// notACounter goes by the keys, since a counter's file reads as a hub's too.
func notACounter(path, data, advice string) error {
	if _, err := os.Stat(filepath.Join(data, "keys", "ids.pem")); err == nil {
		return fmt.Errorf("%s is a counter's; %s", path, advice)
	}
	return nil
}

func describeKeys(l *lines, keys []keyInfo) {
	l.add("KEY\tSTATE\tSHA-256 OF THE CERTIFICATE")
	for _, key := range keys {
		l.add("%s\t%s\t%s", key.Name, key.State, key.Fingerprint)
	}
}

type keysListCmd struct{ reporting }

func (cmd keysListCmd) Run(a *app) error {
	rings, err := a.rings()
	if err != nil {
		return err
	}
	var keys []keyInfo
	for _, r := range rings {
		keys = append(keys, r.list()...)
	}
	return cmd.report(a, keys, func(l *lines) { describeKeys(l, keys) })
}

type keysArg struct {
	Kind string `arg:"" optional:"" enum:"all,saml,ticket" default:"all" help:"saml, ticket (the hub's) or all."`
}

type (
	keysStageCmd  struct{ keysArg }
	keysSwitchCmd struct{ keysArg }
	keysRetireCmd struct{ keysArg }
)

func (cmd keysStageCmd) Run(a *app) error {
	return cmd.step(a, func(r ring) error { return r.steps.Stage() },
		"Give the new metadata (/saml/metadata) to the federation and, for a guard, to the hub's operator.\n"+
			"A hub's /idp/metadata goes to its Shibboleth services; guards fetch it by themselves.\n"+
			"When all peers have the metadata, run: musubi keys switch")
}

func (cmd keysSwitchCmd) Run(a *app) error {
	return cmd.step(a, func(r ring) error { return r.steps.Switch() },
		"Hand out the metadata again: it no longer lists the old keys.\n"+
			"When all peers have it, and eight hours have passed, run: musubi keys retire")
}

func (cmd keysRetireCmd) Run(a *app) error {
	return cmd.step(a, func(r ring) error { return r.steps.Retire() }, "The old keys are deleted.")
}

// step succeeds if it applies to any of the keys, so that an interrupted one can be run again.
func (k keysArg) step(a *app, do func(ring) error, next string) error {
	rings, err := a.rings()
	if err != nil {
		return err
	}
	var l lines
	var keys []keyInfo
	refusal, done := errors.New("only a hub has a ticket key"), false
	for _, r := range rings {
		if k.Kind == "all" || k.Kind == r.kind {
			if refusal = do(r); refusal != nil && !errors.Is(refusal, samlwire.ErrOutOfTurn) {
				return refusal
			}
			if done = done || refusal == nil; refusal != nil {
				l.add("Not done for the %s key: %v", r.list()[0].Name, refusal)
			}
		}
		keys = append(keys, r.list()...)
	}
	if !done {
		return refusal
	}
	if describeKeys(&l, keys); a.ofCounter {
		next = "Hand out the new metadata, and wait until every peer has it.\nThe steps are stage, switch and, twelve hours later, retire."
	}
	l.add("\n" + next)
	return l.write(a.stdout)
}
