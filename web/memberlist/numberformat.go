package memberlist

import (
	"regexp"
	"slices"
	"strings"
)

// maxFormat is the length of Excel's longest number format, in letters.
const maxFormat = 255

var (
	// A token is a quoted text, an escaped letter, padding, something in brackets, or one letter.
	formatToken = regexp.MustCompile(`(?s)"[^"]*"|[\\_*].|\[[^\]]*\]|.`)
	condition   = regexp.MustCompile(`\[[<>=]`)
	plainNumber = regexp.MustCompile(`^ *(general|g/標準|@|[#?,]*[0#][0#?,.]*) *$`)
	dateLetters = regexp.MustCompile(`[ymdhs]`)
	dayOfMonth  = regexp.MustCompile(`(^|[^d])dd?($|[^d])`) // ddd is a day of the week
)

// numberFormat is what a format code (ECMA-376 part 1, 18.8.31) does to a cell. Its zero value changes nothing.
type numberFormat struct {
	numberDoubt string   // the code of a problem, unless a number shows as itself or as a whole date
	aroundText  []string // what shows before and after a text; one piece if the text itself does not
}

// builtInFormat returns a code that shows as much of a date as the format with the ID. From 27 on, they are Japan's.
func builtInFormat(id int) string {
	switch id {
	case 16, 35, 53, 56:
		return "m/d"
	case 17, 34, 52, 55:
		return "yyyy/m"
	case 18, 19, 20, 21, 32, 33, 45, 46, 47:
		return "h:mm"
	default:
		return "general"
	}
}

func parseNumberFormat(code string) numberFormat {
	if code == "" {
		return numberFormat{}
	}
	if len([]rune(code)) > maxFormat {
		return numberFormat{numberDoubt: "disguised", aroundText: []string{""}}
	}
	// The sections are for positive numbers, negative ones, zero and text.
	sections := [][]string{nil}
	for _, token := range formatToken.FindAllString(code, -1) {
		switch token[0] {
		case ';':
			sections = append(sections, nil)
		case '[', '_', '*': // colours, languages and padding
		default:
			sections[len(sections)-1] = append(sections[len(sections)-1], token)
		}
	}
	format := numberFormat{numberDoubt: numberDoubt(sections[0])}
	if condition.MatchString(code) {
		format.numberDoubt = "disguised"
	}
	last := sections[len(sections)-1]
	if len(sections) == 4 || slices.Contains(last, "@") {
		format.aroundText = aroundText(last)
	}
	return format
}

// literal returns what a token shows if it is quoted or escaped.
func literal(token string) (text string, ok bool) {
	if token[0] == '"' {
		return strings.Trim(token, `"`), true
	}
	return strings.CutPrefix(token, `\`)
}

func numberDoubt(section []string) string {
	var shape string // the section, with a mark for each literal
	for _, token := range section {
		text, isLiteral := literal(token)
		switch {
		case !isLiteral:
			shape += strings.ToLower(token)
		case strings.TrimSpace(text) == "":
			shape += " "
		default:
			shape += "'"
		}
	}
	switch {
	case plainNumber.MatchString(shape):
		return ""
	case !dateLetters.MatchString(shape):
		return "disguised"
	case strings.ContainsAny(shape, "yer") && strings.Contains(shape, "m") && dayOfMonth.MatchString(shape):
		return "" // e and r are years of an era
	default:
		return "partial_day"
	}
}

func aroundText(section []string) []string {
	pieces := []string{""}
	for _, token := range section {
		if token == "@" {
			pieces = append(pieces, "")
			continue
		}
		text, _ := literal(token)
		pieces[len(pieces)-1] += text
	}
	return pieces
}

// showText returns a text with what the format adds, such as a domain.
func (f numberFormat) showText(text string) (shown, doubt string) {
	switch len(f.aroundText) {
	case 0:
		return text, ""
	case 2:
		return f.aroundText[0] + text + f.aroundText[1], ""
	default:
		return text, "disguised"
	}
}
