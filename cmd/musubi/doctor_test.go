package main

import (
	"bytes"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"
)

func TestTheDoctorRecommendsAMaximumValidity(t *testing.T) {
	t.Parallel()
	w := newWorkdir(t)
	w.musubi(0, "init --url http://"+freeAddress())
	configure := func(kind, more string) {
		source := fmt.Sprintf("{%s: 'http://%s/', cert: data/keys/signing.pem%s}", kind, freeAddress(), more)
		w.write("musubi.yaml", "url: http://"+freeAddress()+"\ndata: data\nmetadata:\n- "+source+"\n")
	}
	for _, kind := range []string{"url", "mdq"} {
		configure(kind, "")
		w.musubi(1, "doctor", "fix: Set max_validity")
		configure(kind, ", allow_no_expiry: true")
		w.musubi(1, "doctor", "max_validity in place of allow_no_expiry")
		configure(kind, ", max_validity: 30d")
		if said := w.musubi(1, "doctor", "connection refused"); strings.Contains(said, "max_validity") {
			t.Errorf("the doctor says:\n%s", said)
		}
	}
	configure("url", ", max_validity: 30d, allow_no_expiry: true")
	w.musubi(1, "doctor", "musubi.yaml:4", "contradict each other")
}

func TestTheDoctor(t *testing.T) {
	t.Parallel()
	w := newWorkdir(t)
	box := w.mailbox(freeAddress())
	d := startDemo(w, "--mail", box.address)
	d.musubi(0, "doctor -c demo/guard.yaml", "leads to this server", "as the service lab", "it agrees with that of", "sound and private")
	d.musubi(0, "doctor -c demo/musubi.yaml --json", `"level": "ok"`, "takes our connection", "its schema is this release's", "every service has usable metadata")

	hub, guard, closed := d.read("demo/musubi.yaml"), d.read("demo/guard.yaml"), freeAddress()
	for _, c := range [][]string{
		{guard, "right: council-a", "right: counsil", "requires the right counsil", "fix: Add the right"},
		{guard, "dir: grades", `proxy: "http://` + closed + `"`, "/grades/: dial tcp", "fix: Start the application"},
		{guard, "hub: " + d.hub, "hub: http://" + closed, "the hub cannot be reached", "fix: Check the key hub"},
		{guard, "url: " + d.site, "url: http://" + closed, "nothing listens", "no such service", "fix: Register the output"},
		{guard, "url: " + d.site, "url: " + strings.Replace(d.site, "127.0.0.1", "localhost", 1), "calls itself " + d.site, "fix: Set url"},
		{guard, "hub: http://127.0.0.1", "hub: http://localhost", "meant for someone else", "fix: Write the key hub exactly"},
		{guard, "guard-data", "hub-data", "has other keys", "fix: Give every replica"},
		{guard, "guard-data", "typo", "typo/keys/signing.pem: no such file", "musubi guard metadata makes them"},
		{guard, "- file: b-univ.example.xml", `- {url: "http://` + closed + `/feed", cert: guard-data/keys/signing.pem}`, "connection refused", "fix: Check the source's address"},
		{hub, box.address, closed, "connection refused", "fix: Check server, tls"},
		{hub, "data:", "database: postgres://u:secret@" + closed + "/x\ndata:", "postgres://" + closed + "/x", "pg_hba.conf"},
	} {
		d.write("demo/ill.yaml", strings.Replace(c[0], c[1], c[2], 1))
		d.musubi(1, "doctor -c demo/ill.yaml", c[3:]...)
	}
	if _, err := os.Stat(d.path("demo/typo")); err == nil {
		t.Error("the doctor has made keys")
	}

	d.write("demo/guard-data/keys/encryption.pem", d.read("demo/hub-data/keys/encryption.pem"))
	d.musubi(1, "doctor -c demo/guard.yaml", "encrypts to a key that this guard does not have", "fix: Register")

	var said bytes.Buffer
	check(os.Chmod(d.path("demo/guard-data/keys/anonymous.pem"), 0o644))
	status := run(t.Context(), []string{"doctor", "-c", d.path("demo/guard.yaml")}, &said, &said, func() time.Time { return time.Now().Add(time.Hour) })
	d.expect(result{status, said.String(), ""}, 1, "so sign-ins and tickets are refused", "fix: Run an NTP client", "fix: chmod 600 ")
}
