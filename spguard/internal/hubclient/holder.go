package hubclient

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/musubi/musubi/spguard/ticket"
)

// Holder keeps one person's ticket, for all their sessions.
type Holder struct {
	client  *Client
	subject ticket.Subject
	limit   *rate.Limiter // spares a failing hub

	mu      sync.Mutex
	ticket  *ticket.Ticket // the last one received
	until   time.Time
	renewAt time.Time
	checked int64 // the feed's progress when it last had nothing against the ticket
	err     error // of the last attempt
	triedAt time.Time
	// A sign-in starts with a new ticket: the one that its assertion brought, if any.
	signedIn bool
	brought  string
	fetching chan struct{} // closed when the call at hand ends; nil if there is none
}

// Urgency says how much a request depends on a ticket.
type Urgency int

const (
	// Optional is for a page that needs none. It waits only briefly, and a failure is not tried again for a while.
	Optional Urgency = iota
	// Needed takes any valid ticket.
	Needed
	// Again asks for a new one before someone is refused.
	Again
)

const (
	optionalWait  = time.Second
	optionalRetry = time.Minute
)

var errDropped = errors.New("the ticket is out of date, and no new one has come")

// Holder returns the subject's holder for a new session, or nil if there is no way to get a ticket.
// brought is the ticket in the session's assertion, or "".
func (c *Client) Holder(subject ticket.Subject, brought string) *Holder {
	if brought == "" && !subject.KnownAtHub() {
		return nil
	}
	h := &Holder{client: c, subject: subject, limit: rate.NewLimiter(rate.Every(time.Second), 10), err: ticket.ErrExpired}
	h, _ = c.holders.Add(fmt.Sprintf("%q", subject), h, c.Now().Add(ticket.HandleLifetime))
	h.mu.Lock()
	defer h.mu.Unlock()
	h.signedIn, h.brought = true, brought
	return h
}

// Pseudonym returns that of the last ticket, valid or not.
func (h *Holder) Pseudonym() string {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.ticket == nil {
		return ""
	}
	return h.ticket.Pseudonym
}

// Ticket returns a valid ticket, or why there is none. fetched tells that the hub has only just been asked.
func (h *Holder) Ticket(ctx context.Context, urgency Urgency) (t *ticket.Ticket, fetched bool, err error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	// A call may have begun before the change that the feed then reports, so one more may be needed.
	for range 3 {
		now := h.client.Now()
		t, _ = h.valid(now)
		if t != nil && !h.signedIn && (urgency != Again || fetched) {
			if !now.Before(h.renewAt) && h.fetching == nil && h.limit.AllowN(now, 1) {
				h.fetch(ctx) // nobody waits for this
			}
			break
		}
		if h.err != nil && h.fetching == nil && !h.signedIn &&
			(fetched || urgency == Optional && now.Sub(h.triedAt) < optionalRetry || !h.limit.AllowN(now, 1)) {
			break
		}
		fetched = h.brought == ""
		if !h.await(ctx, h.fetch(ctx), urgency) {
			break
		}
	}
	t, err = h.valid(h.client.Now())
	return t, fetched, err
}

func (h *Holder) valid(now time.Time) (*ticket.Ticket, error) {
	if now.Before(h.until) && h.client.feed.stands(h.ticket, &h.checked) {
		return h.ticket, nil
	}
	if h.err != nil {
		return nil, h.err
	}
	return nil, errDropped
}

// await lets go of the lock meanwhile, and reports whether the call has ended.
func (h *Holder) await(ctx context.Context, done <-chan struct{}, urgency Urgency) bool {
	h.mu.Unlock()
	defer h.mu.Lock()
	if urgency == Optional {
		var cancel func()
		ctx, cancel = context.WithTimeout(ctx, optionalWait)
		defer cancel()
	}
	select {
	case <-done:
		return true
	case <-ctx.Done():
		return false
	}
}

// fetch joins the call at hand, or starts one.
func (h *Holder) fetch(ctx context.Context) <-chan struct{} {
	if h.fetching != nil {
		return h.fetching
	}
	done, brought, handle := make(chan struct{}), h.brought, ""
	if h.ticket != nil {
		handle = h.ticket.Handle
	}
	h.fetching, h.signedIn, h.brought = done, false, ""
	go func() {
		t, err := h.client.ticket(context.WithoutCancel(ctx), h.subject, brought, handle)
		h.mu.Lock()
		defer h.mu.Unlock()
		defer close(done)
		h.fetching, h.err, h.triedAt = nil, err, h.client.Now()
		if err == nil {
			// If our clock is behind the hub's, the ticket must not last longer for it.
			lasts := time.Duration(min(t.Expires-t.IssuedAt, t.Expires-h.triedAt.Unix())) * time.Second
			h.ticket, h.checked, h.until = t, 0, h.triedAt.Truncate(time.Second).Add(lasts)
			h.renewAt = h.until.Add(-lasts / 5)
		}
	}()
	return done
}
