package hubclient

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/time/rate"

	"github.com/musubi/musubi/spguard/ticket"
)

// Holder keeps the ticket of one session.
type Holder struct {
	client  *Client
	subject ticket.Subject
	limit   *rate.Limiter // spares a failing hub

	fetching sync.Mutex
	last     atomic.Pointer[held]
}

type held struct {
	ticket *ticket.Ticket // the last one received
	until  time.Time
	err    error // of the last attempt
	at     time.Time
}

// Urgency says how much a request depends on a ticket.
type Urgency int

const (
	// Optional is for a page that needs none. A failure is not tried again for a while.
	Optional Urgency = iota
	// Needed takes any valid ticket.
	Needed
	// Again asks for a new one before someone is refused.
	Again
)

const optionalRetry = time.Minute

// Holder returns an empty holder for the subject.
func (c *Client) Holder(subject ticket.Subject) *Holder {
	h := &Holder{client: c, subject: subject, limit: rate.NewLimiter(rate.Every(time.Second), 10)}
	h.last.Store(&held{err: ticket.ErrExpired})
	return h
}

// Pseudonym returns that of the last ticket, valid or not.
func (h *Holder) Pseudonym() string {
	if last := h.last.Load().ticket; last != nil {
		return last.Pseudonym
	}
	return ""
}

// Ticket returns a valid ticket, or why there is none. fetched tells that it has only just been asked for.
func (h *Holder) Ticket(ctx context.Context, urgency Urgency) (t *ticket.Ticket, fetched bool, err error) {
	now, state := h.client.Now(), h.last.Load()
	valid := now.Before(state.until)
	resting := urgency == Optional && state.err != nil && now.Sub(state.at) < optionalRetry
	if fetched = urgency == Again || !valid && !resting; fetched {
		state = h.fetch(ctx, state)
	}
	switch {
	case h.client.Now().Before(state.until):
		return state.ticket, fetched, nil
	case state.err != nil:
		return nil, fetched, state.err
	}
	return nil, fetched, ticket.ErrExpired
}

func (h *Holder) fetch(ctx context.Context, seen *held) *held {
	h.fetching.Lock()
	defer h.fetching.Unlock()
	// Requests that waited for one call share its answer.
	if state := h.last.Load(); state != seen || !h.limit.AllowN(h.client.Now(), 1) {
		return state
	}
	state, handle := *seen, ""
	if seen.ticket != nil {
		handle = seen.ticket.Handle
	}
	t, err := h.client.Ticket(ctx, h.subject, handle)
	state.err, state.at = err, h.client.Now()
	if err == nil {
		// If our clock is behind the hub's, the ticket must not last longer for it.
		lasts := min(t.Expires-t.IssuedAt, t.Expires-state.at.Unix())
		state.ticket, state.until = t, time.Unix(state.at.Unix()+lasts, 0)
	}
	h.last.Store(&state)
	return &state
}
