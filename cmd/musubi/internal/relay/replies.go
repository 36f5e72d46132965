package relay

import (
	"errors"
	"net/textproto"
	"regexp"
	"strings"
	"unicode"
)

// ErrAddress means that the server has refused the recipient's address itself.
var ErrAddress = errors.New("wrong address")

var (
	// enhancedCode finds a code of RFC 3463: at the start, or at the end as qmail writes it.
	enhancedCode = regexp.MustCompile(`(?:^|\(#)([245]\.\d{1,3}\.\d{1,3})\b`)

	// names are addresses, hosts and links, whose words say nothing of the cause.
	names = regexp.MustCompile(`[^\s<>]*(?:@|\w\.\w)[^\s<>]*`)

	// otherCause has the words for what is not the address, whichever code comes with them.
	otherCause = regexp.MustCompile(`\b(?:sender|helo|ehlo|client host|relay(?:ing)? (?:access|denied|not)|to relay|` +
		`\w*authenticat\w*|policy|spam\w*|block\w*|blacklist\w*|quota|limit|rate|full)\b`)

	// noSuchAddress has the words of servers that give no enhanced code, or a vague one.
	noSuchAddress = regexp.MustCompile(`\b(?:` +
		`(?:no such|unknown|invalid|bad|unroute?able) (?:user|recipient|mailbox|address|local.part|(?:mail )?domain)|` +
		`(?:user|recipient|mailbox|address|account|domain) (?:is )?` +
		`(?:unknown|not found|does not exist|unavailable|disabled)|` +
		`no mailbox|need fully-qualified address)\b`)
)

// refusesAddress reports whether a reply says that the recipient's address is wrong. In doubt it does not:
// a letter that waits in vain costs four days, but a server's mistake taken as final loses every letter.
func refusesAddress(at step, reply *textproto.Error, sender, recipient string) bool {
	if reply.Code < 500 {
		return false
	}
	text := strings.ToLower(reply.Msg)
	// Postfix and Exim refuse the sender only at RCPT, in the words that they use for a recipient.
	if mentions(text, sender) && !strings.EqualFold(sender, recipient) {
		return false
	}
	words := printable(names.ReplaceAllString(text, " "))
	if otherCause.MatchString(words) {
		return false
	}
	var code string
	if match := enhancedCode.FindStringSubmatch(text); match != nil {
		code = match[1]
	}
	switch code {
	case "5.1.1", "5.1.2", "5.1.3", "5.1.4", "5.1.6", "5.1.10", "5.2.1":
		return true
	case "5.4.1": // Exchange Online, for an address that is not in its directory
		return strings.Contains(words, "recipient address rejected")
	case "", "5.0.0", "5.1.0", "5.3.0", "5.4.4", "5.5.0", "5.5.2":
		// After DATA, the same words may be about the message.
		return at == recipientStep && noSuchAddress.MatchString(words)
	default:
		return false
	}
}

func mentions(text, address string) bool {
	for _, name := range names.FindAllString(text, -1) {
		if strings.EqualFold(strings.Trim(name, `"'()[].,:;`), address) {
			return true
		}
	}
	return false
}

// printable puts a reply on one line, with nothing that would control a terminal.
func printable(text string) string {
	words := strings.FieldsFunc(text, func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) })
	return strings.Join(words, " ")
}
