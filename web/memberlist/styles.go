package memberlist

import (
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// look is what a style does to the meaning of a cell.
type look struct {
	format    numberFormat
	struck    bool
	invisible bool
}

// fontFlag is an element such as <strike/>, which is on unless it says otherwise.
type fontFlag struct {
	Value string `xml:"val,attr"`
}

func (f fontFlag) on() bool { return f.Value != "0" && f.Value != "false" }

// show returns what a cell showed. If that cannot be used, it returns the stored value and the code of a problem.
func (book workbook) show(stored storedCell, value string) (shown, doubt string) {
	style := book.lookOf(stored.Style)
	switch {
	case stored.Type == "e":
		return value, "error_value"
	case style.struck || book.hasStruckLetters(stored):
		return value, "struck"
	case style.invisible:
		return value, "white"
	case stored.isNumber():
		return value, style.format.numberDoubt
	default:
		return style.format.showText(value)
	}
}

func (book workbook) lookOf(id int) look {
	if known, ok := book.looks[id]; ok {
		return known
	}
	if book.Styles.CellXfs == nil || id < 0 || id >= len(book.Styles.CellXfs.Xf) {
		return look{}
	}
	// These only say whether the cell differs from its named style, but the library would leave font and fill out.
	book.Styles.CellXfs.Xf[id].ApplyFont = nil
	book.Styles.CellXfs.Xf[id].ApplyFill = nil
	style, err := book.GetStyle(id)
	if err != nil {
		return look{}
	}
	code := builtInFormat(style.NumFmt)
	if style.CustomNumFmt != nil {
		code = *style.CustomNumFmt
	}
	found := look{format: parseNumberFormat(code)}
	if style.Font != nil {
		found.struck = style.Font.Strike
		found.invisible = book.isWhiteOnWhite(style.Font, style.Fill)
	}
	book.looks[id] = found
	return found
}

func (book workbook) isWhiteOnWhite(font *excelize.Font, fill excelize.Fill) bool {
	isWhite := func(colour string) bool { return strings.HasSuffix(strings.ToUpper(colour), "FFFFFF") }
	if font.ColorTint < 0 || !isWhite(book.GetBaseColor(font.Color, font.ColorIndexed, font.ColorTheme)) {
		return false
	}
	unfilled := fill.Type != "gradient" && fill.Pattern == 0
	return unfilled || len(fill.Color) == 1 && isWhite(fill.Color[0])
}

func (book workbook) hasStruckLetters(stored storedCell) bool {
	if stored.Type != "s" || stored.Value == nil {
		return slices.ContainsFunc(stored.Strikes, fontFlag.on)
	}
	index, err := strconv.Atoi(strings.TrimSpace(*stored.Value))
	if err != nil || index < 0 || index >= len(book.SharedStrings.SI) {
		return false
	}
	for _, run := range book.SharedStrings.SI[index].R {
		if run.RPr != nil && run.RPr.Strike.Value() {
			return true
		}
	}
	return false
}

// conditionRule is a rule of a conditional format. It names a style of the workbook, or has one of its own.
type conditionRule struct {
	Style   *int       `xml:"dxfId,attr"`
	Strikes []fontFlag `xml:"dxf>font>strike"`
}

// changesMeaning reports whether the rule strikes cells out, or gives them a number format that hides their value.
func (book workbook) changesMeaning(rule conditionRule) bool {
	styles := book.Styles.Dxfs
	if rule.Style == nil || styles == nil || *rule.Style < 0 || *rule.Style >= len(styles.Dxfs) {
		return slices.ContainsFunc(rule.Strikes, fontFlag.on)
	}
	style := styles.Dxfs[*rule.Style]
	if style.Font != nil && style.Font.Strike.Value() {
		return true
	}
	return style.NumFmt != nil && parseNumberFormat(style.NumFmt.FormatCode).numberDoubt == "disguised"
}
