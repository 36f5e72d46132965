package main

import (
	"bytes"
	"crypto/rsa"
	"encoding/json"
	"errors"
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
	"github.com/musubi/musubi/spguard/rule"
	"github.com/musubi/musubi/spguard/samlwire"
	"github.com/musubi/musubi/spguard/ticket"
	"github.com/musubi/musubi/vo"
)

const historyHub = "https://hub.example"

var (
	historyPeople   = []string{"p0@a.example", "p1@a.example", "p2@b.example", "p3@b.example"}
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
	for seed := range uint64(5) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			h := newHistory(t, seed, keys, seen)
			for range 120 {
				h.step()
				h.checkFeed()
				h.compare(pick(h, historyPeople), pick(h, historyServices))
			}
			for _, eppn := range historyPeople {
				h.compare(eppn, "lab")
			}
		})
	}
	for _, obstacle := range append(slices.Collect(maps.Keys(obstacles)), "", "dropped") {
		if seen[obstacle] == 0 {
			t.Errorf("no history reached the outcome %q", obstacle)
		}
	}
}

func newHistory(t *testing.T, seed uint64, keys string, seen map[vo.Obstacle]int) *history {
	h := &history{workdir: newWorkdir(t), random: rand.New(rand.NewPCG(seed, 0)), accounts: map[string]vo.Account{}, seen: seen, tickets: map[[2]string]*ticket.Ticket{}}
	h.world = world{time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC), map[string]*modelPerson{}, map[string]*modelGroup{}, map[string][]*modelRight{}}
	h.write("musubi.yaml", "{url: "+historyHub+", listen: '127.0.0.1:0', data: data}")
	h.hub = must(server.NewHub(t.Context(), must(config.LoadHub(h.path("musubi.yaml"))), server.Env{Logger: slog.New(slog.DiscardHandler), Now: h.clock}))
	t.Cleanup(func() { check(h.hub.Store.Close()) })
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

func (h *history) step() {
	ctx, store := h.Context(), h.hub.Store
	eppn, service, on := pick(h, historyPeople), pick(h, historyServices), h.random.IntN(3) == 0
	me, n := h.accounts[eppn], h.random.IntN(20)
	switch {
	case n < 3 || h.people[eppn] == nil:
		h.signIn(eppn)
	case n < 5:
		d := pick(h, []time.Duration{time.Second, 24 * time.Hour, 10 * 24 * time.Hour, 80 * 24 * time.Hour})
		h.note("%v pass", d)
		h.now = h.now.Add(d)
	case n == 5 || h.people[eppn].suspended:
		h.note("%s suspended: %v", eppn, on)
		check(store.SetSuspended(ctx, operator, me.Person.ID, on))
		h.people[eppn].suspended = on
	case n < 8:
		h.changeRight(service)
	case n == 8 || len(h.groups) == 0:
		slug := fmt.Sprint("g", len(h.groups))
		h.note("%s creates %s", eppn, slug)
		must(store.CreateGroup(ctx, vo.As(me.ID), vo.NewGroup{Name: slug, Slug: slug}))
		h.groups[slug] = &modelGroup{eppn, map[string]string{eppn: "admin"}, map[string]bool{}, map[string]bool{}, map[string]bool{}, map[string]bool{}}
	default:
		h.changeGroup(n, eppn, service, on)
	}
}

func (h *history) changeGroup(n int, eppn, service string, on bool) {
	ctx, store, me := h.Context(), h.hub.Store, h.accounts[eppn]
	slug := pick(h, slices.Sorted(maps.Keys(h.groups)))
	g := h.groups[slug]
	switch {
	case n < 15 && g.roles[eppn] == "":
		h.note("%s is invited to %s", eppn, slug)
		must(store.AcceptInvitation(ctx, vo.As(me.ID), must(store.Invite(ctx, operator, slug, "")).Secret))
		g.roles[eppn] = "member"
	case n < 12:
		h.note("%s becomes an admin of %s", eppn, slug)
		check(store.SetRole(ctx, operator, slug, me.Person.ID, vo.Admin))
		g.roles[eppn] = "admin"
	case n < 15:
		h.note("%s is removed from %s", eppn, slug)
		able := maps.Clone(g.roles)
		maps.DeleteFunc(able, func(other, role string) bool { return other == eppn || role != "admin" || h.people[other].suspended })
		err := store.RemoveMember(ctx, pick(h, []vo.Actor{operator, vo.As(me.ID)}), slug, me.Person.ID)
		if g.roles[eppn] != "admin" || len(able) > 0 {
			check(err)
			delete(g.roles, eppn)
		} else if !errors.Is(err, vo.ErrLastAdmin) {
			h.Fatalf("removing the last admin: %v", err)
		}
	case n == 15:
		right := pick(h, h.rights[service]).name
		h.note("%s withholds %s %s: %v", slug, service, right, on)
		check(store.SetWithheld(ctx, operator, slug, service, right, on))
		g.withheld[service+" "+right] = on
	case n == 16:
		h.note("%s blocks %s: %v", service, slug, on)
		check(store.SetBlocked(ctx, operator, service, slug, on))
		g.blocked[service] = on
	case n == 17 || !g.named[service]:
		h.note("%s names %s: %v", service, slug, !on)
		g.named[service], g.agreed[service] = !on, !on && g.agreed[service]
		h.apply(service)
	default:
		h.note("%s agrees to %s: %v", slug, service, !on)
		check(store.SetConnected(ctx, operator, slug, service, !on))
		g.agreed[service] = !on
	}
}

func (h *history) signIn(eppn string) {
	_, org, _ := strings.Cut(eppn, "@")
	p := &modelPerson{org, pick(h, []string{"faculty", "faculty", "student"}), pick(h, []string{"Professor", "Professor", "Student", ""}), h.now, false}
	p.suspended = h.people[eppn] != nil && h.people[eppn].suspended
	h.note("%s signs in as %s, %q", eppn, p.affiliation, p.title)
	attributes := rule.Attributes{rule.EPPN: {eppn}, rule.ScopedAffiliation: {p.affiliation + "@" + org}, rule.URI("title"): strings.Fields(p.title)}
	must(h.hub.Store.SignIn(h.Context(), rule.Person{IDP: "urn:idp", Attributes: attributes}))
	h.people[eppn], h.accounts[eppn] = p, must(h.hub.Store.FindAccount(h.Context(), operator, eppn))
}

// changeRight adds or replaces one. Both services use the same names.
func (h *history) changeRight(service string) {
	r := &modelRight{pick(h, []string{"r0", "r1", "r2"}), h.random.IntN(len(modelRules)), h.random.IntN(4) > 0, pick(h, []int{90, 90, 10})}
	h.note("%s offers %+v", service, *r)
	h.rights[service] = append(slices.DeleteFunc(h.rights[service], func(old *modelRight) bool { return old.name == r.name }), r)
	h.apply(service)
}

func (h *history) apply(service string) {
	named := slices.DeleteFunc(slices.Sorted(maps.Keys(h.groups)), func(slug string) bool { return !h.groups[slug].named[service] })
	file := fmt.Sprintf("id: %s\nmetadata: %[1]s.xml\ngroups: [%s]\nrights:\n", service, strings.Join(named, ", "))
	for _, r := range h.rights[service] {
		file += fmt.Sprintf("  %s:\n    rule: %s\n", r.name, modelRules[r.rule].yaml)
		if r.shareable {
			file += "    shareable: true\n"
		}
		if r.maxDays != 90 {
			file += fmt.Sprintf("    sponsor_max_age: %dd\n", r.maxDays)
		}
	}
	h.write("service.yaml", file)
	h.expect(h.command("service", "apply", h.path("service.yaml")), 0)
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
	want, wantHeld := h.told(eppn, service)
	entityID, subject := "https://"+service+".example/saml/metadata", ticket.Subject{IDP: "urn:idp", EPPN: eppn}
	verifier := ticket.Verifier{
		Issuer: ticket.Issuer(historyHub), Audience: entityID, Keys: []*rsa.PrivateKey{h.encryption},
		Signers: ask[ticket.Service](h, entityID, ticket.ServicePath, ticket.Question{}).Signers,
	}
	t := must(verifier.Open(ask[ticket.Answer](h, entityID, ticket.TicketPath, ticket.Question{Subject: &subject}).Ticket, subject, h.now))
	h.tickets[[2]string{eppn, service}] = t
	var got, held []string
	got = factsIn(t)
	h.agree("the ticket of "+eppn+" at "+service, got, want)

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
	check(json.Unmarshal([]byte(h.expect(r, status, t.Pseudonym)), &access))
	got = nil
	for _, g := range access.Groups {
		if g.Visible {
			got = append(got, groupFact(g.Slug, string(g.Role), g.Connected))
		}
	}
	for _, right := range access.Rights {
		for _, route := range right.Routes {
			if h.seen[route.Obstacle]++; route.Obstacle == "" {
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
		if h.now.Unix() >= t.Expires || !slices.ContainsFunc(factsIn(t), func(fact string) bool { return !slices.Contains(truth, fact) }) {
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
