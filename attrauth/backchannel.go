package attrauth

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"

	"github.com/musubi/musubi/spguard/ticket"
	"github.com/musubi/musubi/vo"
)

const maxQuestion = 16 << 10

var (
	errBadRequest = errors.New("the request is malformed")
	errProof      = errors.New("the proof of the service's key is refused")
	errMetadata   = errors.New("the service's metadata is unusable")
	errBadHandle  = errors.New("the handle has expired or is not this service's")
)

// The first match counts. Any other error is ours, and its text stays in the log.
var problems = []struct {
	err    error
	status int
	code   string
}{
	{vo.ErrNoService, http.StatusUnauthorized, "unknown_service"},
	{errMetadata, http.StatusForbidden, "bad_metadata"},
	{errProof, http.StatusUnauthorized, ticket.CodeBadProof},
	{errBadHandle, http.StatusForbidden, ticket.CodeBadHandle},
	{vo.ErrPseudonymous, http.StatusForbidden, "forbidden"},
	{vo.ErrNoIdentifier, http.StatusBadRequest, "bad_request"},
	{errBadRequest, http.StatusBadRequest, "bad_request"},
}

// backChannel answers only a service that has proved its key.
func backChannel[Answer any](a *Authority, answer func(context.Context, asker, []byte) (Answer, error)) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var result Answer
		service, body, err := a.authenticate(w, r)
		if err == nil {
			result, err = answer(r.Context(), service, body)
		}
		if err == nil {
			a.send(w, r, http.StatusOK, result)
			return
		}
		for _, p := range problems {
			if errors.Is(err, p.err) {
				a.config.Logger.WarnContext(r.Context(), "back channel refused", "reason", p.code, "error", err)
				a.send(w, r, p.status, ticket.Problem{Code: p.code, Message: err.Error()})
				return
			}
		}
		a.config.Logger.ErrorContext(r.Context(), "back channel failed", "error", err)
		a.send(w, r, http.StatusInternalServerError, ticket.Problem{Code: "internal", Message: "the hub failed; see its log"})
	})
}

func (a *Authority) send(w http.ResponseWriter, r *http.Request, status int, body any) {
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(status)
	if err := json.NewEncoder(w).Encode(body); err != nil {
		a.config.Logger.DebugContext(r.Context(), "answer not delivered", "error", err)
	}
}

func (a *Authority) authenticate(w http.ResponseWriter, r *http.Request) (service asker, body []byte, err error) {
	if body, err = io.ReadAll(http.MaxBytesReader(w, r.Body, maxQuestion)); err != nil {
		return service, nil, fmt.Errorf("%w: %w", errBadRequest, err)
	}
	var lookUpErr error
	keysOf := func(entityID string) (keys ticket.KeySet, _ error) {
		if service, lookUpErr = a.lookUp(r.Context(), entityID); lookUpErr != nil {
			return nil, lookUpErr
		}
		for _, cert := range service.sp.Signing {
			keys = append(keys, cert.PublicKey)
		}
		return keys, nil
	}
	proof := strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer ")
	err = ticket.Call{Hub: a.issuer, Path: r.URL.Path, Body: body}.Verify(proof, keysOf, a.config.Now())
	switch {
	case errors.Is(lookUpErr, vo.ErrNoService):
		err = fmt.Errorf("%w; register it with musubi service apply", err)
	case err != nil && lookUpErr == nil:
		err = fmt.Errorf("%w: %w", errProof, err)
	}
	return service, body, err
}

func (a *Authority) answerService(ctx context.Context, service asker, _ []byte) (ticket.Service, error) {
	rights, err := a.config.Store.RightsFor(ctx, service.ID)
	answer := ticket.Service{Rights: make([]ticket.Offer, len(rights))}
	for _, key := range a.keys.Keys().All() {
		answer.Signers = append(answer.Signers, key.Public())
	}
	for i, r := range rights {
		answer.Rights[i] = ticket.Offer{Name: r.Name, Title: r.Title, Shareable: r.Shareable, Rule: r.Rule}
	}
	return answer, err
}

func (a *Authority) answerTicket(ctx context.Context, service asker, body []byte) (answer ticket.Answer, err error) {
	var question ticket.Question
	if err := json.Unmarshal(body, &question); err != nil {
		return answer, fmt.Errorf("%w: %w", errBadRequest, err)
	}
	if (question.Subject == nil) == (question.Handle == "") {
		return answer, fmt.Errorf("%w: send either subject or handle", errBadRequest)
	}
	handle := question.Handle
	if handle == "" {
		if handle, err = a.handles.seal(service.ID, *question.Subject, a.config.Now()); err != nil {
			return answer, err
		}
	}
	answer.Ticket, err = a.issue(ctx, service, handle)
	return answer, err
}
