package server

import (
	"maps"
	"net/http"
	"net/netip"
	"strings"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/musubi/musubi/attrauth"
	"github.com/musubi/musubi/spguard"
)

const (
	// An address may save up this many seconds of its rate: a lecture hall behind one NAT signs in all at once.
	savedSeconds = 100
	// A service asks for all its users from one address.
	serviceFactor = 10

	personRate, personBurst = 20, 2000
	maxBuckets              = 100_000
)

// client is who is throttled. Someone who is signed in has a bucket apart from their address's.
type client struct {
	session string
	network netip.Prefix
	service bool
}

type throttle struct {
	guard     *spguard.Guard
	perSecond int
	now       func() time.Time

	mu      sync.Mutex
	buckets map[client]*rate.Limiter
	swept   time.Time
}

// throttled refuses a client that asks too often.
func throttled(guard *spguard.Guard, perSecond int, env Env, next http.Handler) http.Handler {
	t := &throttle{guard: guard, perSecond: perSecond, now: env.Now, buckets: map[client]*rate.Limiter{}}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if t.allows(t.clientOf(r)) {
			next.ServeHTTP(w, r)
			return
		}
		w.Header().Set("Retry-After", "1")
		w.Header().Set("Cache-Control", "no-store")
		http.Error(w, "Too many requests. Wait a moment and try again.\nリクエストが多すぎます。少し待ってからやり直してください。", http.StatusTooManyRequests)
	})
}

func (t *throttle) clientOf(r *http.Request) client {
	service := strings.HasPrefix(r.URL.Path, "/api/") || r.URL.Path == attrauth.QueryPath
	if !service {
		if who := t.guard.Who(r); who != nil {
			return client{session: who.Session}
		}
	}
	addr := t.guard.ClientAddr(r)
	if peer, err := netip.ParseAddrPort(r.RemoteAddr); err == nil && !addr.IsValid() {
		addr = peer.Addr().Unmap()
	}
	network, _ := addr.Prefix(min(addr.BitLen(), 64)) // one machine has a whole /64
	return client{network: network, service: service}
}

func (t *throttle) allows(c client) bool {
	now := t.now()
	t.mu.Lock()
	defer t.mu.Unlock()
	if now.Sub(t.swept) >= 10*time.Second {
		t.swept = now
		maps.DeleteFunc(t.buckets, func(_ client, b *rate.Limiter) bool { return b.TokensAt(now) >= float64(b.Burst()) })
	}
	if t.buckets[c] == nil && len(t.buckets) >= maxBuckets {
		c = client{service: c.service} // the rest share one
	}
	if t.buckets[c] == nil {
		switch {
		case c.session != "":
			t.buckets[c] = rate.NewLimiter(personRate, personBurst)
		case c.service:
			t.buckets[c] = rate.NewLimiter(rate.Limit(serviceFactor*t.perSecond), serviceFactor*t.perSecond*savedSeconds)
		default:
			t.buckets[c] = rate.NewLimiter(rate.Limit(t.perSecond), t.perSecond*savedSeconds)
		}
	}
	return t.buckets[c].AllowN(now, 1)
}
