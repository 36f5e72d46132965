// Package hubclient is the guard's end of the back channel.
package hubclient

import (
	"bytes"
	"context"
	"crypto/rsa"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"slices"
	"sync/atomic"
	"time"

	"github.com/musubi/musubi/spguard/internal/expiring"
	"github.com/musubi/musubi/spguard/samlwire"
	"github.com/musubi/musubi/spguard/ticket"
)

const (
	callTimeout = 5 * time.Second
	// A hub that hangs would otherwise make every request wait.
	restAfterTimeout = 15 * time.Second
	maxHolders       = 100_000
	maxAnswer        = 4 << 20
)

// Config says which hub to call, and as which service.
type Config struct {
	URL        string
	EntityID   string
	Signing    *samlwire.Keyring[*rsa.PrivateKey]
	Decryption *samlwire.Keyring[*rsa.PrivateKey]
	HTTP       *http.Client
	Logger     *slog.Logger
	Now        func() time.Time
}

// Client calls one hub as one service.
type Client struct {
	Config
	service   serviceCache
	feed      feed
	holders   *expiring.Map[*Holder]
	restUntil atomic.Pointer[time.Time]
}

// New returns a client, whose caller should run [Client.Follow].
func New(config Config) *Client {
	return &Client{Config: config, holders: expiring.New[*Holder](maxHolders, config.Now)}
}

// call is for an answer that people wait for. Several may, so one who goes away does not end it.
func call[Answer any](ctx context.Context, c *Client, path string, body []byte) (*Answer, error) {
	if until := c.restUntil.Load(); until != nil && c.Now().Before(*until) {
		return nil, errors.New("the hub did not answer in time a moment ago")
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), callTimeout)
	defer cancel()
	answer, err := post[Answer](ctx, c, path, body)
	if errors.Is(err, context.DeadlineExceeded) {
		c.restUntil.Store(new(c.Now().Add(restAfterTimeout)))
	}
	return answer, err
}

func hasCode(err error, codes ...string) bool {
	problem, ok := errors.AsType[*ticket.Problem](err)
	return ok && slices.Contains(codes, problem.Code)
}

// post tries our other signing key if the hub has not been told of a rollover yet.
func post[Answer any](ctx context.Context, c *Client, path string, body []byte) (answer *Answer, err error) {
	for _, key := range c.Signing.Keys().All() {
		answer, err = postWith[Answer](ctx, c, key, path, body)
		if !hasCode(err, ticket.CodeBadProof) {
			break
		}
	}
	return answer, err
}

func postWith[Answer any](ctx context.Context, c *Client, key *rsa.PrivateKey, path string, body []byte) (*Answer, error) {
	proof, err := ticket.Call{Hub: ticket.Issuer(c.URL), Path: path, Body: body}.Prove(c.EntityID, key, c.Now())
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, c.URL+path, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Authorization", "Bearer "+proof)
	request.Header.Set("Content-Type", "application/json")
	data, status, err := exchange(c.HTTP, request)
	if err != nil {
		return nil, err
	}
	if status != http.StatusOK {
		if problem := new(ticket.Problem); json.Unmarshal(data, problem) == nil && problem.Code != "" {
			return nil, fmt.Errorf("the hub refused: %w", problem)
		}
		return nil, fmt.Errorf("the hub answered %d %s at %s", status, http.StatusText(status), request.URL)
	}
	answer := new(Answer)
	if err := json.Unmarshal(data, answer); err != nil {
		return nil, fmt.Errorf("the hub's answer at %s: %w", request.URL, err)
	}
	return answer, nil
}

// exchange follows no redirect, since the hub's keys are trusted for coming from its URL.
func exchange(client *http.Client, request *http.Request) (body []byte, status int, _ error) {
	direct := *client
	direct.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	response, err := direct.Do(request)
	if err != nil {
		return nil, 0, fmt.Errorf("the hub cannot be reached: %w", err)
	}
	body, err = io.ReadAll(io.LimitReader(response.Body, maxAnswer))
	if err := errors.Join(err, response.Body.Close()); err != nil {
		return nil, 0, fmt.Errorf("the hub's answer broke off: %w", err)
	}
	return body, response.StatusCode, nil
}

// ticket verifies the one that an assertion brought, or else fetches one: by the handle if there is one.
func (c *Client) ticket(ctx context.Context, subject ticket.Subject, brought, handle string) (*ticket.Ticket, error) {
	if brought != "" {
		t, err := c.OpenBrought(ctx, brought, subject)
		if err == nil || !subject.KnownAtHub() {
			return t, err
		}
		c.Logger.WarnContext(ctx, "the ticket in an assertion does not count; asking the hub", "idp", subject.IDP, "error", err)
	}
	question := ticket.Question{Handle: handle}
	if handle == "" {
		if !subject.KnownAtHub() {
			return nil, errors.New("no valid ticket came with this sign-in, and it has no ePPN or subject-id to ask by")
		}
		question.Subject = &ticket.Subject{IDP: subject.IDP, EPPN: subject.EPPN, SubjectID: subject.SubjectID}
	}
	body, err := json.Marshal(question)
	if err != nil {
		return nil, err
	}
	answer, err := call[ticket.Answer](ctx, c, ticket.TicketPath, body)
	if hasCode(err, ticket.CodeBadHandle) && handle != "" {
		if !subject.KnownAtHub() {
			return nil, fmt.Errorf("%w: %w", ErrEnded, err)
		}
		return c.ticket(ctx, subject, "", "")
	}
	if err != nil {
		return nil, err
	}
	return c.open(ctx, answer.Ticket, subject)
}

// OpenBrought verifies the ticket in an assertion.
func (c *Client) OpenBrought(ctx context.Context, token string, subject ticket.Subject) (*ticket.Ticket, error) {
	t, err := c.open(ctx, token, subject)
	if err == nil && subject.SubjectID != "" && !slices.Contains(t.Binding.Of, "subject_id") {
		return nil, errors.New("it is not bound to the assertion's subject-id, so it could be that of an earlier holder of the ePPN")
	}
	return t, err
}

// open fetches the hub's keys again if it does not know the signer.
func (c *Client) open(ctx context.Context, token string, subject ticket.Subject) (*ticket.Ticket, error) {
	for again := false; ; again = true {
		service, err := c.Service(ctx, again)
		if err != nil {
			return nil, err
		}
		verifier := ticket.Verifier{Issuer: ticket.Issuer(c.URL), Audience: c.EntityID, Signers: service.Signers, Keys: c.Decryption.Keys().All()}
		if t, err := verifier.Open(token, subject, c.Now()); again || !errors.Is(err, ticket.ErrUnknownKey) {
			return t, err
		}
	}
}
