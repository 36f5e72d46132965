// Package hubclient is the guard's end of the back channel.
package hubclient

import (
	"bytes"
	"context"
	"crypto"
	"crypto/rsa"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"

	"github.com/musubi/musubi/spguard/ticket"
)

const (
	callTimeout = 5 * time.Second
	maxAnswer   = 4 << 20
)

// Client calls one hub as one service.
type Client struct {
	URL        string
	EntityID   string
	Signing    crypto.Signer
	Decryption []*rsa.PrivateKey
	HTTP       *http.Client
	Now        func() time.Time

	service serviceCache
}

func call[Answer any](ctx context.Context, c *Client, path string, body []byte) (*Answer, error) {
	// Other requests may be waiting for this answer, so one that goes away does not end the call.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), callTimeout)
	defer cancel()
	proof, err := ticket.Call{Hub: ticket.Issuer(c.URL), Path: path, Body: body}.Prove(c.EntityID, c.Signing, c.Now())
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
	verifier := ticket.Verifier{Issuer: ticket.Issuer(c.URL), Audience: c.EntityID, Signers: service.Signers, Keys: c.Decryption}
	return verifier.Open(token, subject, c.Now())
}
