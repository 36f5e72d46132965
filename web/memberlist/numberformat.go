package memberlist

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// maxFormat is the length of Excel's longest number format, in letters.
const maxFormat = 255

var (
	// A token is a quoted text, an escaped letter, padding, something in brackets, or one letter.
	formatToken = regexp.MustCompile(`(?s)"[^"]*"|[\\_*].|\[[^\]]*\]|.`)
	condition   = regexp.MustCompile(`^\[([<>=]+)(.*)\]$`)
	plainNumber = regexp.MustCompile(`^ *(general|g/標準|@|[#?,]*[0#][0#?,.]*) *$`)
	dateLetters = regexp.MustCompile(`[ymdhs]`)
	dayOfMonth  = regexp.MustCompile(`(^|[^d])dd?($|[^d])`) // ddd is a day of the week

	// Some keep a date as 20310331, and let the format put in the separators.
	eightDigits   = regexp.MustCompile(`^\d{8}$`)
	groupedDigits = regexp.MustCompile(`^ *[0#]{1,4} ?[-/.年] ?[0#]{2} ?[-/.月] ?[0#]{2} ?日? *$`)
)

// The first year of Reiwa, as a spreadsheet counts days.
const (
	reiwaStart      = 43586
	reiwaSecondYear = 43831
)

// numberShown says what a format makes of a number.
type numberShown int

const (
	asItself numberShown = iota
	asDate
	asPartOfDate
	asSomethingElse
)

// doubt returns the code of a problem, or "".
func (s numberShown) doubt() string {
	switch s {
	case asPartOfDate:
		return "partial_day"
	case asSomethingElse:
		return "disguised"
	default:
		return ""
	}
}

// numberFormat is what a format code (ECMA-376 part 1, 18.8.31) does to a cell. Its zero value changes nothing.
type numberFormat struct {
	forNumbers []numberSection
	aroundText []string // what shows before and after a text; one piece if the text itself does not
}

// numberSection is the part of a format that shows some of the numbers.
type numberSection struct {
	comparison string // such as "<="; empty if the section has no condition
	limit      float64

	shows            numberShown
	showsInFirstYear numberShown // of Reiwa, for which a format may write the year out as 元年
	groupsDigits     bool        // as year, month and day
}

// builtInFormat returns a code that shows as much of a date as the format with the ID. From 27 on, they are Japan's.
func builtInFormat(id int) string {
	switch id {
	case 14, 15, 22, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58:
		return "yyyy/m/d"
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
		return hidingFormat()
	}
	// The sections are for positive numbers, negative ones, zero and text, unless they have conditions.
	sections := [][]string{nil}
	conditions := map[int][]string{} // by section
	for _, token := range formatToken.FindAllString(code, -1) {
		last := len(sections) - 1
		switch token[0] {
		case ';':
			sections = append(sections, nil)
		case '[': // also colours and languages
			if match := condition.FindStringSubmatch(token); match != nil {
				conditions[last] = match
			}
		case '_', '*': // padding
		default:
			sections[last] = append(sections[last], token)
		}
	}
	var format numberFormat
	last := len(sections) - 1
	if len(sections) == 4 || slices.Contains(sections[last], "@") {
		format.aroundText = aroundText(sections[last])
		sections = sections[:max(last, 1)]
	}
	for i, tokens := range sections {
		section := parseNumberSection(tokens)
		if match := conditions[i]; match != nil {
			limit, err := strconv.ParseFloat(strings.TrimSpace(match[2]), 64)
			if err != nil {
				return hidingFormat()
			}
			section.comparison = match[1]
			section.limit = limit
		} else if i == 1 && len(sections) > 2 {
			section.comparison = "<"
		}
		format.forNumbers = append(format.forNumbers, section)
	}
	return format
}

// hidingFormat stands for one that cannot be understood.
func hidingFormat() numberFormat {
	section := numberSection{shows: asSomethingElse, showsInFirstYear: asSomethingElse}
	return numberFormat{forNumbers: []numberSection{section}, aroundText: []string{""}}
}

// literal returns what a token shows if it is quoted or escaped.
func literal(token string) (text string, ok bool) {
	if token[0] == '"' {
		return strings.Trim(token, `"`), true
	}
	return strings.CutPrefix(token, `\`)
}

func parseNumberSection(tokens []string) numberSection {
	var shape string   // the section, with a mark for each literal
	var written string // the section without its quotes
	for _, token := range tokens {
		text, isLiteral := literal(token)
		written += text
		switch {
		case !isLiteral:
			shape += strings.ToLower(token)
		case strings.TrimSpace(text) == "":
			shape += " "
		default:
			shape += "'"
		}
	}
	section := numberSection{shows: shownBy(shape)}
	// Outside quotes, these make a decimal point and a fraction.
	section.groupsDigits = groupedDigits.MatchString(written) && !strings.ContainsAny(shape, "./")
	if section.shows == asPartOfDate && strings.Contains(written, "元年") {
		section.showsInFirstYear = shownBy("e" + shape)
	} else {
		section.showsInFirstYear = section.shows
	}
	return section
}

func shownBy(shape string) numberShown {
	switch {
	case plainNumber.MatchString(shape):
		return asItself
	case !dateLetters.MatchString(shape):
		return asSomethingElse
	case strings.ContainsAny(shape, "yer") && strings.Contains(shape, "m") && dayOfMonth.MatchString(shape):
		return asDate // e and r are years of an era
	default:
		return asPartOfDate
	}
}

func (s numberSection) isFor(number float64) bool {
	switch {
	case s.comparison == "":
		return true
	case number < s.limit:
		return strings.Contains(s.comparison, "<")
	case number > s.limit:
		return strings.Contains(s.comparison, ">")
	default:
		return strings.Contains(s.comparison, "=")
	}
}

// storedNumber also reads a date that is stored in ISO 8601. It returns 0 for anything else.
func storedNumber(value string) float64 {
	if number, err := strconv.ParseFloat(value, 64); err == nil {
		return number
	}
	dayOnly, _, _ := strings.Cut(value, "T")
	date, err := time.Parse(time.DateOnly, dayOnly)
	if err != nil {
		return 0
	}
	return date.Sub(time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)).Hours() / 24
}

// showNumber goes by the section that a spreadsheet would choose for the value.
func (f numberFormat) showNumber(value string) numberShown {
	value = strings.TrimSpace(value)
	number := storedNumber(value)
	for _, section := range f.forNumbers {
		switch {
		case !section.isFor(number):
		case section.groupsDigits && eightDigits.MatchString(value):
			return asDate
		case number >= reiwaStart && number < reiwaSecondYear:
			return section.showsInFirstYear
		default:
			return section.shows
		}
	}
	if len(f.forNumbers) > 1 {
		return asSomethingElse // a row of #
	}
	return asItself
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
