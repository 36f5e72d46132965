package spguard

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"time"

	"github.com/musubi/musubi/spguard/authnctx"
)

const (
	// stepUpKind counts the step-ups in a row for one URL in one browser, so that none loops.
	stepUpKind     kind[int] = "stepup"
	stepUpLifetime           = 2 * time.Minute
	maxStepUps               = 5
)

// classes returns what to request of an institution in order to meet any of the contexts.
func (g *Guard) classes(contexts []string, used []authnctx.Use, r *http.Request) []string {
	var classes []string
	for _, name := range contexts {
		for _, class := range g.config.Contexts.Request(name, used, g.ClientAddr(r)) {
			if !slices.Contains(classes, class) {
				classes = append(classes, class)
			}
		}
	}
	return classes
}

// noteStepUp records a finished sign-in that asked for classes. After one that
// brought none of them, the next visit to its URL is refused rather than sent back.
func (g *Guard) noteStepUp(ctx context.Context, p pending, progressed bool) error {
	key := p.Browser + p.Intent.Return
	count, err := stepUpKind.take(ctx, g.config.Store, key)
	if err != nil && !errors.Is(err, ErrNotFound) {
		return err
	}
	if count++; !progressed {
		count = maxStepUps
	}
	return g.keepStepUps(ctx, key, count)
}

func (g *Guard) keepStepUps(ctx context.Context, key string, count int) error {
	err := stepUpKind.add(ctx, g.config.Store, key, count, g.config.Now().Add(stepUpLifetime))
	if errors.Is(err, ErrExists) {
		return nil // another tab has counted
	}
	return err
}

// mayStepUp says no once for each failed step-up. The refusal ends the redirects, and a reload tries again.
func (g *Guard) mayStepUp(ctx context.Context, s *session, path string) (bool, error) {
	key := s.Browser + path
	count, err := stepUpKind.take(ctx, g.config.Store, key)
	switch {
	case errors.Is(err, ErrNotFound):
		return true, nil
	case err != nil || count >= maxStepUps:
		return false, err
	}
	return true, g.keepStepUps(ctx, key, count)
}
