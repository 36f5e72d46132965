package spguard

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"regexp"
	"slices"
	"strconv"

	"github.com/musubi/musubi/spguard/count"
)

// downloadKind marks a file that a session has been counted for.
const downloadKind Kind[struct{}] = "download"

// Limit admits each person so many times in all, however they sign in. name comes from the counter's "new" command.
//
// A request counts once it has met every other requirement. HEAD does not count, nor does a range request that continues
// a download counted in this session. A use is given back if the handler panics or answers with an error
// status before it has sent anything else. The handler finds what is left in [Person.Left].
func Limit(name string, times int64) Requirement { return limit{name, times} }

type limit struct {
	name  string
	times int64
}

func (limit) contexts() []string { return nil }

func (l limit) check(g *Guard) error {
	if g.counter == nil {
		return errors.New("a limit needs a counter, and none is configured")
	}
	if l.name == "" || l.times < 1 {
		return errors.New("a limit needs a counter name, and must allow at least one use")
	}
	return nil
}

func (l limit) judge(v *visit) verdict {
	switch {
	case v.session.Person.Attributes.First(count.Attribute) == "":
		return refuse(lack{Kind: "encrypted_id"})
	case slices.Contains(v.usedUp, l):
		return refuse(lack{Kind: "limit", Name: strconv.FormatInt(l.times, 10)})
	}
	return verdict{outcome: admitted, limits: []limit{l}}
}

// meter is what one request has spent, and its ResponseWriter.
type meter struct {
	http.ResponseWriter
	visit    *visit
	download string // the key of its record
	spent    []limit
	left     map[string]int64
	sent     bool
}

var laterRange = regexp.MustCompile(`^bytes= *(0*[1-9]\d*-\d*|-\d+)( *, *(0*[1-9]\d*-\d*|-\d+))*$`)

// charge spends a use of each limit, or none. It notes one that is used up in the visit, and returns count.ErrBound.
func (v *visit) charge(w http.ResponseWriter, r *http.Request, limits []limit) (*meter, error) {
	// A command that has been sent must be seen through, or a use could be lost.
	ctx, client := context.WithoutCancel(v.ctx), v.guard.counter
	m := &meter{ResponseWriter: w, visit: v, left: map[string]int64{}}
	continues := false
	if r.Method == http.MethodGet || r.Method == http.MethodHead {
		m.download = fmt.Sprint(v.session.ID, " ", r.RequestURI, " ", r.URL)
		_, err := downloadKind.Get(ctx, v.guard.config.Store, m.download)
		continues = err == nil && (r.Method == http.MethodHead || laterRange.MatchString(r.Header.Get("Range")))
	}
	for _, l := range limits {
		var used int64
		var err error
		if _, charged := m.left[l.name]; charged || continues || r.Method == http.MethodHead {
			used, err = client.Query(ctx, l.name, m.id())
			if err == nil && !continues && (used > l.times || used == l.times && r.Method == http.MethodHead) {
				err = count.ErrBound
			}
		} else if used, err = client.Increment(ctx, l.name, m.id(), 1, l.times); err == nil {
			m.spent = append(m.spent, l)
		}
		if err != nil {
			if m.giveBack(); errors.Is(err, count.ErrBound) {
				v.usedUp = append(v.usedUp, l)
			}
			return nil, err
		}
		m.left[l.name] = max(l.times-used, 0)
	}
	w.Header().Set("Cache-Control", "no-store")
	return m, nil
}

func (m *meter) id() string { return m.visit.session.Person.Attributes.First(count.Attribute) }

func (m *meter) giveBack() {
	g, ctx := m.visit.guard, context.WithoutCancel(m.visit.ctx)
	for _, l := range m.spent {
		if _, err := g.counter.Decrement(ctx, l.name, m.id(), 1); err != nil {
			g.config.Logger.ErrorContext(ctx, "a use could not be given back", "error", err)
		}
	}
	m.spent = nil
}

func (m *meter) serve(next http.Handler, r *http.Request) {
	returned := false
	defer func() {
		if !returned && !m.sent {
			m.giveBack()
		}
	}()
	next.ServeHTTP(m, r)
	returned = true
}

// settle is called before the first byte goes out. Only a handler that serves ranges makes a download:
// any other would ignore the Range header, and do all its work again for nothing.
func (m *meter) settle(status int) {
	if m.sent || status < http.StatusOK {
		return
	}
	m.sent = true
	if status >= http.StatusBadRequest {
		m.giveBack()
	}
	if len(m.spent) > 0 && m.download != "" && (status == http.StatusPartialContent || m.Header().Get("Accept-Ranges") == "bytes") {
		g := m.visit.guard
		if err := downloadKind.Add(m.visit.ctx, g.config.Store, m.download, struct{}{}, m.visit.session.Expires); err != nil && !errors.Is(err, ErrExists) {
			g.config.Logger.WarnContext(m.visit.ctx, "a download was not noted, so resuming it will count", "error", err)
		}
	}
}

func (m *meter) WriteHeader(status int) {
	m.settle(status)
	m.ResponseWriter.WriteHeader(status)
}

func (m *meter) Write(data []byte) (int, error) {
	m.settle(http.StatusOK)
	return m.ResponseWriter.Write(data)
}

func (m *meter) Flush() {
	m.settle(http.StatusOK)
	_ = http.NewResponseController(m.ResponseWriter).Flush() // a Flusher cannot report it; the next Write will
}

func (m *meter) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	m.settle(http.StatusOK)
	return http.NewResponseController(m.ResponseWriter).Hijack()
}

// Unwrap lets an http.ResponseController set deadlines.
func (m *meter) Unwrap() http.ResponseWriter { return m.ResponseWriter }
