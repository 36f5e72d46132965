package main

import (
	"bytes"
	"crypto/rsa"
	"encoding/json"
	"fmt"
	"log/slog"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/musubi/musubi/cmd/musubi/internal/config"
	"github.com/musubi/musubi/cmd/musubi/internal/server"
	"github.com/musubi/musubi/spguard"
	"github.com/musubi/musubi/spguard/samlwire"
	"github.com/musubi/musubi/spguard/ticket"
	"github.com/musubi/musubi/vo"
)

const historyHub = "https://hub.example"

var (
	historyPeople   = []string{"p0@a.example", "p1@a.example", "p2@b.example", "p3@b.example", "p4@b.example"}
	historyServices = []string{"lab", "wiki"}
)

// history applies random steps to a real hub and to the model.
type history struct {
	workdir
	world
	random              *rand.Rand
	hub                 *server.Hub
	signing, encryption *rsa.PrivateKey
	accounts            map[string]vo.Account
	tickets             map[[2]string]*ticket.Ticket // the last one of each person and service
	steps               []string
	seen                map[vo.Obstacle]int
}

func TestRandomHistoriesAgreeWithTheModel(t *testing.T) {
	t.Parallel()
	keys, seen := t.TempDir(), map[vo.Obstacle]int{}
	for seed := range uint64(7) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			database := "sqlite"
			if seed == 6 {
				database = must(startPostgreSQL(t).NewDatabase())
			}
			h := newHistory(t, seed, keys, database, seen)
			for i := range 250 {
				h.step()
				h.checkFeed()
				if h.compare(pick(h, historyPeople), pick(h, historyServices)); i%5 == 0 {
					h.compareCommand(pick(h, historyPeople), pick(h, historyServices))
				}
			}
		})
	}
	for _, obstacle := range append(slices.Collect(maps.Keys(obstacles)), "", "dropped") {
		if seen[obstacle] == 0 {
			t.Errorf("no history reached the outcome %q", obstacle)
		}
	}
}

func newHistory(t *testing.T, seed uint64, keys, database string, seen map[vo.Obstacle]int) *history {
	h := &history{workdir: newWorkdir(t), random: rand.New(rand.NewPCG(seed, 0)), accounts: map[string]vo.Account{}, seen: seen, tickets: map[[2]string]*ticket.Ticket{}}
	h.world = world{time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC), map[string]*modelPerson{}, map[string]*modelGroup{}, map[string][]*modelRight{}}
	h.write("musubi.yaml", "{url: "+historyHub+", listen: '127.0.0.1:0', data: data, time_zone: UTC, database: '"+database+"'}")
	h.hub = must(server.NewHub(t.Context(), must(config.LoadHub(h.path("musubi.yaml"))), server.Env{Logger: slog.New(slog.DiscardHandler), Now: h.clock}))
	t.Cleanup(func() { check(h.hub.Close()) })
	for _, service := range historyServices {
		h.write(service+".xml", string(must(spguard.Metadata(spguard.Config{URL: "https://" + service + ".example", Dir: keys}))))
		h.changeRight(service)
	}
	h.signing, h.encryption = must(samlwire.RSAKey(keys+"/keys/signing.pem")).Key, must(samlwire.RSAKey(keys+"/keys/encryption.pem")).Key
	return h
}

func (h *history) clock() time.Time { return h.now }

func pick[T any](h *history, choices []T) T { return choices[h.random.IntN(len(choices))] }

func (h *history) note(format string, args ...any) {
	h.steps = append(h.steps, fmt.Sprintf(format, args...))
}

func (h *history) command(args ...string) result {
	var stdout, stderr bytes.Buffer
	status := run(h.Context(), append(args, "-c", h.path("musubi.yaml")), &stdout, &stderr, h.clock)
	return result{status, stdout.String(), stderr.String()}
}

func ask[Answer any](h *history, entityID, path string, question ticket.Question) (answer Answer) {
	body := must(json.Marshal(question))
	w, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodPost, path, bytes.NewReader(body))
	r.Header.Set("Authorization", "Bearer "+must(ticket.Call{Hub: ticket.Issuer(historyHub), Path: path, Body: body}.Prove(entityID, h.signing, h.now)))
	h.hub.ServeHTTP(w, r)
	check(json.Unmarshal(w.Body.Bytes(), &answer))
	return answer
}

func (h *history) agree(source string, got, want []string) {
	h.Helper()
	if slices.Sort(got); !slices.Equal(got, want) {
		h.Fatalf("%s says %q, and the model %q, after:\n%s", source, got, want, strings.Join(h.steps, "\n"))
	}
}

func (h *history) compare(eppn, service string) {
	want, _ := h.told(eppn, service)
	entityID, subject := "https://"+service+".example/saml/metadata", ticket.Subject{IDP: "urn:idp", EPPN: eppn}
	verifier := ticket.Verifier{
		Issuer: ticket.Issuer(historyHub), Audience: entityID, Keys: []*rsa.PrivateKey{h.encryption},
		Signers: ask[ticket.Service](h, entityID, ticket.ServicePath, ticket.Question{}).Signers,
	}
	t := must(verifier.Open(ask[ticket.Answer](h, entityID, ticket.TicketPath, ticket.Question{Subject: &subject}).Ticket, subject, h.now))
	h.tickets[[2]string{eppn, service}] = t
	h.agree("the ticket of "+eppn+" at "+service, factsIn(t), want)
	for _, account := range h.accounts {
		for _, right := range must(h.hub.Store.Explain(h.Context(), operator, account.ID, service)).Rights {
			for _, route := range right.Routes {
				h.seen[route.Obstacle]++
			}
		}
	}
}

func (h *history) compareCommand(eppn, service string) {
	h.compare(eppn, service)
	want, wantHeld := h.told(eppn, service)
	r := h.command("explain", "access", eppn, service, "--json")
	if h.people[eppn] == nil {
		h.expect(r, 1, `"known": false`)
		return
	}
	status := 1
	if len(wantHeld) > 0 || slices.ContainsFunc(want, func(fact string) bool { return !strings.HasSuffix(fact, "connected false") }) {
		status = 0
	}
	var access vo.Access
	check(json.Unmarshal([]byte(h.expect(r, status, h.tickets[[2]string{eppn, service}].Pseudonym)), &access))
	var got, held []string
	for _, g := range access.Groups {
		if g.Visible {
			got = append(got, groupFact(g.Slug, string(g.Role), g.Connected))
		}
	}
	for _, right := range access.Rights {
		for _, route := range right.Routes {
			if route.Obstacle == "" {
				got = append(got, rightFact(right.Name, route.Group))
			}
		}
		if right.Held {
			held = append(held, right.Name)
		}
	}
	h.agree("explain access "+eppn+" "+service, got, want)
	h.agree("explain access, of what is held,", held, wantHeld)
}

func factsIn(t *ticket.Ticket) (got []string) {
	for _, g := range t.Groups {
		got = append(got, groupFact(g.Slug, g.Role, g.Connected))
	}
	for _, r := range t.Rights {
		got = append(got, rightFact(r.Name, r.Group))
	}
	return got
}

// checkFeed demands that a valid ticket which now says too much is named by the feed.
func (h *history) checkFeed() {
	for key, t := range h.tickets {
		truth, _ := h.told(key[0], key[1])
		// Losing a place to an earlier member is left to the ticket's end.
		if h.now.Unix() >= t.Expires || !slices.ContainsFunc(factsIn(t), func(fact string) bool {
			return !slices.Contains(truth, fact) && !slices.ContainsFunc(h.rights[key[1]], func(r *modelRight) bool { return r.places > 0 && strings.HasPrefix(fact, rightFact(r.name, "")) })
		}) {
			continue
		}
		changes := must(h.hub.Store.ChangesFor(h.Context(), key[1], vo.Cursor(t.Cursor)))
		if !changes.All && !slices.ContainsFunc(t.Tags, func(tag string) bool { return slices.Contains(changes.Tags, tag) }) {
			h.Fatalf("the feed does not drop the ticket of %v after:\n%s", key, strings.Join(h.steps, "\n"))
		}
		h.seen["dropped"]++
		delete(h.tickets, key)
	}
}
