package web

import (
	"cmp"
	"errors"
	"net/url"
	"strings"
	"unicode"

	"github.com/musubi/musubi/vo"
)

// oneLine keeps a name from starting a header, or a line that looks like the hub's own.
func oneLine(text string) string {
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool {
		return r == ' ' || unicode.IsControl(r) || unicode.In(r, unicode.Zl, unicode.Zp, unicode.Bidi_Control)
	}), " ")
}

func pathOf(l vo.Letter) string {
	switch l.Kind {
	case vo.InvitationLetter:
		return invitePath + l.Secret
	case vo.RequestLetter, vo.RenewalLetter:
		return groupPath(l.Slug) + "/requests"
	case vo.HandoverLetter:
		return groupPath(l.Slug) + "/handover"
	case vo.GroupEndLetter:
		return groupPath(l.Slug) + "/settings"
	case vo.SponsorLetter: // an open session would renew nothing
		return "/saml/login?" + url.Values{"return": {groupPath(l.Slug)}}.Encode()
	case vo.ApprovalLetter:
		return withQuery(servicePath(l.ServiceID)+"/carriers", url.Values{"right": {l.Right}})
	case vo.ApplicationLetter:
		return operatorPath
	case vo.DecisionLetter:
		return "/services"
	default:
		return groupPath(l.Slug)
	}
}

// Compose returns a letter as plain text, from the hub with the URL and the name: in its reader's language, or in both if that is not known.
func Compose(hubURL, hubName string, l vo.Letter) (subject, body string, err error) {
	languages := []string{"ja", "en"}
	if l.Language != "" {
		languages = []string{l.Language}
	}
	var subjects, bodies []string
	for _, lang := range languages {
		text := func(id string, arguments ...any) string {
			words, textErr := pages.Text(lang, id, arguments...)
			err = errors.Join(err, textErr)
			return words
		}
		arguments := []any{
			"Hub", hubName, "Person", oneLine(cmp.Or(l.Person, text("unnamed"))), "Org", oneLine(l.Org), "Group", oneLine(l.Group),
			"Service", oneLine(l.Service), "Right", l.Right, "Day", l.Day, "Link", hubURL + pathOf(l),
		}
		subjects = append(subjects, text("mail."+string(l.Kind)+".subject", arguments...))
		bodies = append(bodies, text("mail."+string(l.Kind), arguments...))
	}
	return strings.Join(subjects, " / "), strings.Join(bodies, "\n\n----\n\n") + "\n\n-- \n" + hubName + " " + hubURL + "/\n", err
}
