package main

import (
	"net/http"
	"strings"
	"testing"

	"github.com/musubi/musubi/spguard"
	"github.com/musubi/musubi/spguard/spguardtest"
)

func TestOnlyWithTheRight(t *testing.T) {
	guard := spguardtest.NewGuard(t, spguard.Config{URL: "https://a-univ.example/notes"})
	if got := guard.Get(routes(guard.Guard), "/notes/", spguardtest.Person{Rights: []string{"notes"}}); got.Code != http.StatusOK {
		t.Errorf("with it: %d %s", got.Code, got.Body)
	}
	got := guard.Get(routes(guard.Guard), "/notes/", spguardtest.Person{})
	if got.Code != http.StatusForbidden || !strings.Contains(got.Body.String(), `data-reason="right:notes"`) || !strings.Contains(got.Body.String(), `"/notes/saml/logout"`) {
		t.Errorf("without it: %d %s", got.Code, got.Body)
	}
}
