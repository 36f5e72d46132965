package count

import (
	"context"
	"fmt"
	"strconv"

	"github.com/musubi/musubi/spguard/federation"
	"github.com/musubi/musubi/spguard/samlwire"
)

// Status is the counter's verdict on a command. With any but 0, nothing has changed.
type Status int

// The statuses other than 0.
const (
	ErrCommand      Status = -1
	ErrBound        Status = -2
	ErrNumber       Status = -3
	ErrNoCounter    Status = -4
	ErrStaleID      Status = -5
	ErrUnreadableID Status = -6
)

func (s Status) Error() string {
	return fmt.Sprintf("the counter answers %d: %s", int(s), map[Status]string{
		ErrCommand: "the command is malformed", ErrBound: "the count would pass its maximum or go below 0",
		ErrNumber: "a number is missing, negative or too large", ErrNoCounter: "no counter has this name",
		ErrStaleID: "the encrypted ID is too old", ErrUnreadableID: "the encrypted ID is not one for this counter",
	}[s])
}

// The names of the attributes in a query and its answer.
const (
	FieldID      = "encryptedID"
	FieldName    = "counterName"
	FieldCommand = "cmd"
	FieldAmount  = "argval"
	FieldMax     = "cnsMaxValue"
	FieldValue   = "stValue"
	FieldStatus  = "status"
)

// Client sends commands to one counter. Each returns the count afterwards, also with [ErrBound].
// A command whose answer is lost is sent again, and counts once.
type Client struct {
	Counter *federation.AuthorityFile
	Querier func() samlwire.Querier // called for each command, since keys roll over
}

// New returns an unused counter name. Whoever knows it can use that counter, so treat it as a secret.
func (c *Client) New(ctx context.Context) (string, error) {
	answer, _, err := c.send(ctx, "new", FieldCommand, "new")
	if err != nil {
		return "", err
	}
	return first(answer[FieldName]), nil
}

// Query changes nothing.
func (c *Client) Query(ctx context.Context, name, id string) (int64, error) {
	return c.command(ctx, name, id, "query")
}

// Increment adds the amount, unless that would pass the maximum.
func (c *Client) Increment(ctx context.Context, name, id string, amount, maximum int64) (int64, error) {
	return c.command(ctx, name, id, "increment", FieldAmount, strconv.FormatInt(amount, 10), FieldMax, strconv.FormatInt(maximum, 10))
}

// Decrement subtracts the amount, unless that would go below 0.
func (c *Client) Decrement(ctx context.Context, name, id string, amount int64) (int64, error) {
	return c.command(ctx, name, id, "decrement", FieldAmount, strconv.FormatInt(amount, 10))
}

// Reset sets the count to 0.
func (c *Client) Reset(ctx context.Context, name, id string) (int64, error) {
	return c.command(ctx, name, id, "reset")
}

func (c *Client) command(ctx context.Context, name, id, command string, more ...string) (int64, error) {
	_, value, err := c.send(ctx, name, append([]string{FieldID, id, FieldName, name, FieldCommand, command}, more...)...)
	return value, err
}

func first(values []string) string { return append(values, "")[0] }

func (c *Client) send(ctx context.Context, subject string, fields ...string) (map[string][]string, int64, error) {
	var attributes []samlwire.Attribute
	for i := 0; i < len(fields); i += 2 {
		attributes = append(attributes, samlwire.Attribute{Name: fields[i], Values: fields[i+1 : i+2]})
	}
	querier := c.Querier()
	counter, err := c.Counter.Read(querier.Now())
	if err != nil {
		return nil, 0, err
	}
	answer, err := querier.Ask(ctx, counter.Peer, samlwire.NameID{Value: subject}, attributes...)
	if err != nil {
		return nil, 0, err
	}
	status, statusErr := strconv.Atoi(first(answer[FieldStatus]))
	value, valueErr := strconv.ParseInt(first(answer[FieldValue]), 10, 64)
	switch {
	case statusErr == nil && status != 0:
		return answer, value, Status(status)
	case statusErr != nil || valueErr != nil:
		return nil, 0, fmt.Errorf("the answer of %s has no status or no value", counter.ID)
	}
	return answer, value, nil
}
