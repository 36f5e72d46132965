package memberlist

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"github.com/musubi/musubi/vo"
)

var (
	// What spreadsheets write around a date: a time, and a day of the week.
	trimmings = regexp.MustCompile(`(?i)[t ]\d{1,2}:\d\d(:\d\d(\.\d+)?)?( ?[ap]m)?(z| ?[+-]\d\d:?\d\d)?$|\(.{1,9}\)$|[月火水木金土日]曜日?$|^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? |まで$`)
	serialDay = regexp.MustCompile(`^(\d{5})(\.\d+)?$`)
	yearFirst = regexp.MustCompile(`^(\d{4}) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d\d?) ?[日.]?$|^(\d{4})(\d\d)(\d\d)$`)
	eraFirst  = regexp.MustCompile(`^(令和|令|r|平成|平|h)\.? ?(\d\d?|元) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d\d?) ?日?$`)
	yearLast  = regexp.MustCompile(`^(\d\d?) ?([-/.]) ?(\d\d?) ?[-/.] ?(\d{4}|\d\d)$`)
	ordinal   = regexp.MustCompile(`(\d)(st|nd|rd|th)`)

	eraStarts = map[string]int{"令和": 2018, "令": 2018, "r": 2018, "平成": 1988, "平": 1988, "h": 1988}
	noDay     = []string{"", "-", "−", "—", "–", "ー", "なし", "無し", "無期限", "none", "never", "n/a", "9999/12/31", "9999-12-31"}
)

// lastHalfSecond is the part of a day from which a spreadsheet shows the next. Sums of times can end there.
const lastHalfSecond = 1 - 0.5/(24*60*60)

// readDay returns the code of a problem, or else the day.
func readDay(text string, from1904 bool) (_ vo.Day, code string) {
	text = strings.ToLower(norm.NFKC.String(text))
	if slices.Contains(noDay, text) {
		return "", ""
	}
	for range 2 {
		text = strings.TrimSpace(trimmings.ReplaceAllString(text, ""))
	}
	text = strings.NewReplacer("−", "-", "‐", "-", "–", "-").Replace(text)
	number := func(digits string) int {
		n, _ := strconv.Atoi(strings.Replace(digits, "元", "1", 1)) // the patterns allow nothing else
		return n
	}
	if m := serialDay.FindStringSubmatch(text); m != nil {
		epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
		if from1904 {
			epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
		}
		days := number(m[1])
		if fraction, err := strconv.ParseFloat(m[2], 64); err == nil && fraction >= lastHalfSecond {
			days++
		}
		return day(epoch.AddDate(0, 0, days).Date())
	}
	if m := yearFirst.FindStringSubmatch(text); m != nil {
		return day(number(m[1]+m[4]), time.Month(number(m[2]+m[5])), number(m[3]+m[6]))
	}
	if m := eraFirst.FindStringSubmatch(text); m != nil {
		return day(eraStarts[m[1]]+number(m[2]), time.Month(number(m[3])), number(m[4]))
	}
	if m := yearLast.FindStringSubmatch(text); m != nil {
		switch a, b := number(m[1]), number(m[3]); {
		case len(m[4]) == 2: // the year could be first, and of an era
		case m[2] == "." && b > 12: // so its neighbours may have the month first too
		case a > 12 || a == b || m[2] == ".": // the day comes first with dots
			return day(number(m[4]), time.Month(b), a)
		case b > 12:
			return day(number(m[4]), time.Month(a), b)
		}
		return "", "ambiguous_day"
	}
	words := strings.Join(strings.FieldsFunc(ordinal.ReplaceAllString(text, "$1"), func(r rune) bool { return strings.ContainsRune(" ,./-", r) }), " ")
	for _, layout := range []string{"2 Jan 2006", "Jan 2 2006", "2006 Jan 2", "2 Jan 06"} {
		for _, month := range []string{"Jan", "January"} {
			if date, err := time.Parse(strings.Replace(layout, "Jan", month, 1), strings.Replace(words, "sept ", "sep ", 1)); err == nil {
				return day(date.Date())
			}
		}
	}
	return "", "bad_day"
}

func day(year int, month time.Month, dayOfMonth int) (_ vo.Day, code string) {
	date := time.Date(year, month, dayOfMonth, 0, 0, 0, 0, time.UTC)
	if date.Month() != month || date.Day() != dayOfMonth || year < 1990 || year > 9000 {
		return "", "bad_day"
	}
	return vo.Day(date.Format(time.DateOnly)), ""
}
