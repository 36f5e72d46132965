package doctor

import (
	"context"
	"errors"

	"github.com/musubi/musubi/cmd/musubi/internal/config"
	"github.com/musubi/musubi/cmd/musubi/internal/relay"
	"github.com/musubi/musubi/vo"
)

// mail goes through the steps of sending a letter, up to its content.
func (e *exam) mail(server *config.Mail) {
	if server == nil {
		e.note("mail", Warning, "Name a mail server under mail.",
			"none is configured, so invitations are links to copy, and nobody is reminded")
		return
	}
	ctx, stop := context.WithTimeout(e.ctx, patience)
	defer stop()
	connection, err := relay.Dial(ctx, server, e.server.URL)
	if err != nil {
		e.note("mail", Problem, "Check server, tls, username and password under mail.", "%s: %v", server.Host, err)
		return
	}
	defer connection.Close()
	err = connection.Try()
	if err != nil && !errors.Is(err, relay.ErrAddress) { // the hub's own address needs no mailbox
		e.note("mail", Warning, "Have the server accept this machine, the host of url, and the address under from.",
			"%s takes our connection, but would not take a letter: %v", server.Host, err)
		return
	}
	e.note("mail", OK, "", "%s takes our connection, and mail from %s", server.Host, server.From.Address)
}

// outbox notes what has gone wrong with real letters.
func (e *exam) outbox(store *vo.Store) error {
	outbox, err := store.Outbox(e.ctx, vo.Console())
	if err != nil {
		return err
	}
	switch {
	case outbox.Delayed > 0:
		e.note("mail", Warning, "Mend what the mail server says. Letters are tried again for four days.",
			"letters not yet taken by the mail server: %d; given up: %d; %s",
			outbox.Delayed, outbox.Failed, outbox.Problem)
	case outbox.Failed > 0:
		e.note("mail", Warning, "A group's admins see which invitations failed, and can send them again.",
			"letters given up: %d; %s", outbox.Failed, outbox.Problem)
	}
	return nil
}
