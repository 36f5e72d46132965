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
	"net/http"
	"sync/atomic"
	"time"

	"github.com/musubi/musubi/spguard/samlwire"
	"github.com/musubi/musubi/spguard/ticket"
)

const (
	callTimeout = 5 * time.Second
	// A hub that hangs would otherwise make every request wait.
	restAfterTimeout = 15 * time.Second
	maxAnswer        = 4 << 20
)

// Client calls one hub as one service.
type Client struct {
	URL        string
	EntityID   string
	Signing    *samlwire.Keyring[*rsa.PrivateKey]
	Decryption *samlwire.Keyring[*rsa.PrivateKey]
	HTTP       *http.Client
	Now        func() time.Time

	service   serviceCache
	restUntil atomic.Pointer[time.Time]
}

// call tries our other signing key if the hub has not been told of a rollover yet.
func call[Answer any](ctx context.Context, c *Client, path string, body []byte) (answer *Answer, err error) {
	if until := c.restUntil.Load(); until != nil && c.Now().Before(*until) {
		return nil, errors.New("the hub did not answer in time a moment ago")
	}
	for _, key := range c.Signing.Keys().All() {
		answer, err = callWith[Answer](ctx, c, key, path, body)
		if problem, ok := errors.AsType[*ticket.Problem](err); !ok || problem.Code != ticket.CodeBadProof {
			break
		}
	}
	if errors.Is(err, context.DeadlineExceeded) {
		c.restUntil.Store(new(c.Now().Add(restAfterTimeout)))
	}
	return answer, err
}

func callWith[Answer any](ctx context.Context, c *Client, key *rsa.PrivateKey, path string, body []byte) (*Answer, error) {
	// Other requests may be waiting for this answer, so one that goes away does not end the call.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), callTimeout)
	defer cancel()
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
	response, err := c.HTTP.Do(request)
	if err != nil {
		return nil, fmt.Errorf("the hub cannot be reached: %w", err)
	}
	data, err := io.ReadAll(io.LimitReader(response.Body, maxAnswer))
	if err := errors.Join(err, response.Body.Close()); err != nil {
		return nil, fmt.Errorf("the hub's answer broke off: %w", err)
	}
	if response.StatusCode != http.StatusOK {
		if problem := new(ticket.Problem); json.Unmarshal(data, problem) == nil && problem.Code != "" {
			return nil, fmt.Errorf("the hub refused: %w", problem)
		}
		return nil, fmt.Errorf("the hub answered %s at %s", response.Status, request.URL)
	}
	answer := new(Answer)
	if err := json.Unmarshal(data, answer); err != nil {
		return nil, fmt.Errorf("the hub's answer at %s: %w", request.URL, err)
	}
	return answer, nil
}

// Ticket fetches and verifies a ticket for the subject, by the handle if there is one.
func (c *Client) Ticket(ctx context.Context, subject ticket.Subject, handle string) (*ticket.Ticket, error) {
	question := ticket.Question{Handle: handle}
	if handle == "" {
		question.Subject = &subject
	}
	body, err := json.Marshal(question)
	if err != nil {
		return nil, err
	}
	answer, err := call[ticket.Answer](ctx, c, ticket.TicketPath, body)
	if problem, ok := errors.AsType[*ticket.Problem](err); ok && problem.Code == ticket.CodeBadHandle && handle != "" {
		return c.Ticket(ctx, subject, "")
	}
	if err != nil {
		return nil, err
	}
	t, err := c.open(ctx, answer.Ticket, subject, false)
	if errors.Is(err, ticket.ErrUnknownKey) {
		return c.open(ctx, answer.Ticket, subject, true)
	}
	return t, err
}

func (c *Client) open(ctx context.Context, token string, subject ticket.Subject, freshKeys bool) (*ticket.Ticket, error) {
	service, err := c.Service(ctx, freshKeys)
	if err != nil {
		return nil, err
	}
	verifier := ticket.Verifier{Issuer: ticket.Issuer(c.URL), Audience: c.EntityID, Signers: service.Signers, Keys: c.Decryption.Keys().All()}
	return verifier.Open(token, subject, c.Now())
}
