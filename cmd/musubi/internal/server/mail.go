package server

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/wneessen/go-mail"

	"github.com/musubi/musubi/cmd/musubi/internal/config"
	"github.com/musubi/musubi/vo"
	"github.com/musubi/musubi/web"
)

const mailTimeout = 30 * time.Second

// MailClient returns a client of the configured server.
func MailClient(m *config.Mail) (*mail.Client, error) {
	options := []mail.Option{mail.WithTimeout(mailTimeout), mail.WithTLSPolicy(mail.TLSMandatory)}
	auth := mail.SMTPAuthAutoDiscover
	switch m.TLS {
	case "implicit":
		options = append(options, mail.WithSSL())
	case "none":
		options, auth = append(options, mail.WithTLSPolicy(mail.NoTLS)), mail.SMTPAuthPlain
	}
	if m.Username != "" {
		options = append(options, mail.WithSMTPAuth(auth), mail.WithUsername(m.Username), mail.WithPassword(m.Password))
	}
	return mail.NewClient(m.Host, append(options, mail.WithPort(m.Port))...)
}

func sendLetter(ctx context.Context, c *config.Hub, l vo.Letter) error {
	subject, body, err := web.Compose(c.URL, c.Name, l)
	message := mail.NewMsg(mail.WithNoDefaultUserAgent())
	if err = errors.Join(err, message.From(c.Mail.From.String()), message.To(l.To)); err != nil {
		return fmt.Errorf("%w: %w", vo.ErrUndeliverable, err)
	}
	message.Subject(subject)
	message.SetMessageIDWithValue(l.ID + c.Mail.From.Address[strings.LastIndex(c.Mail.From.Address, "@"):])
	message.SetGenHeader("Auto-Submitted", "auto-generated") // so that no out-of-office reply comes
	message.SetBodyString(mail.TypeTextPlain, body)
	client, err := MailClient(c.Mail)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, mailTimeout)
	defer cancel()
	if err = client.DialAndSendWithContext(ctx, message); message.IsDelivered() {
		return nil // whatever became of the goodbye
	}
	// A refusal of the sender or of the password is the operator's to mend, and the letter can wait for that.
	if refusal, ok := errors.AsType[*mail.SendError](err); ok && refusal.ErrorCode() >= 500 && refusal.Reason != mail.ErrSMTPMailFrom {
		return fmt.Errorf("%w: %w", vo.ErrUndeliverable, err)
	}
	return err
}
