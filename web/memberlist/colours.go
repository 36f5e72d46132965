package memberlist

import (
	"encoding/hex"
	"strings"

	"github.com/xuri/excelize/v2"
)

// colour is written as RRGGBB.
type colour string

const (
	black         colour = "000000"
	white         colour = "FFFFFF"
	unknownColour colour = "??????" // such as a gradient; it is like no other

	// minContrast is the difference in red, green or blue from which a text can be made out.
	minContrast = 16
)

func (c colour) isLike(other colour) bool {
	ours, err := hex.DecodeString(string(c))
	if err != nil {
		return false
	}
	theirs, err := hex.DecodeString(string(other))
	if err != nil || len(ours) != len(theirs) {
		return false
	}
	for i := range ours {
		if max(ours[i], theirs[i])-min(ours[i], theirs[i]) >= minContrast {
			return false
		}
	}
	return true
}

// colours are those that a style sets. One that it does not set is "".
type colours struct{ text, background colour }

// over returns the colours that show when these are laid over others.
func (c colours) over(below colours) colours {
	if c.text == "" {
		c.text = below.text
	}
	if c.background == "" {
		c.background = below.background
	}
	return c
}

func (c colours) hideText() bool {
	shown := c.over(colours{text: black, background: white})
	return shown.text.isLike(shown.background)
}

// storedColour is a colour's XML (ECMA-376 part 1, 18.3.1.15). The library's own type converts to it.
type storedColour struct {
	Auto    bool    `xml:"auto,attr"`
	RGB     string  `xml:"rgb,attr"`
	Indexed int     `xml:"indexed,attr"`
	Theme   *int    `xml:"theme,attr"`
	Tint    float64 `xml:"tint,attr"`
}

// colourOf returns the given default for a colour that is automatic or not stated.
func (book workbook) colourOf(stored *storedColour, automatic colour) colour {
	if stored == nil || stored.Auto {
		return automatic
	}
	base := stored.RGB
	if len(base) == len("AARRGGBB") { // spreadsheets ignore the opacity
		base = base[2:]
	}
	if base == "" && stored.Theme != nil {
		base = string(withoutTheme(*stored.Theme))
	}
	base = book.GetBaseColor(base, stored.Indexed, stored.Theme)
	if _, err := hex.DecodeString(base); err != nil || len(base) < len(black) {
		return unknownColour
	}
	base = base[len(base)-len(black):]
	return colour(strings.TrimPrefix(excelize.ThemeColor(base, stored.Tint), "FF"))
}

// withoutTheme returns what stands for a theme's colour that the workbook does not define.
func withoutTheme(index int) colour {
	switch index {
	case 0:
		return white
	case 1:
		return black
	default:
		return unknownColour
	}
}

// fillColour returns the background that a cell's fill gives, or "" if it gives none.
func (book workbook) fillColour(id *int) colour {
	fills := book.Styles.Fills
	if id == nil || fills == nil || *id < 0 || *id >= len(fills.Fill) {
		return ""
	}
	fill := fills.Fill[*id]
	if fill.GradientFill != nil {
		return unknownColour
	}
	pattern := fill.PatternFill
	if pattern == nil || pattern.PatternType == "" || pattern.PatternType == "none" {
		return ""
	}
	front := book.colourOf((*storedColour)(pattern.FgColor), black)
	back := book.colourOf((*storedColour)(pattern.BgColor), white)
	if pattern.PatternType == "solid" || front.isLike(back) {
		return front
	}
	return unknownColour
}

// fontColour returns "" if the font sets none.
func (book workbook) fontColour(id *int) colour {
	fonts := book.Styles.Fonts
	if id == nil || fonts == nil || *id < 0 || *id >= len(fonts.Font) {
		return ""
	}
	return book.colourOf((*storedColour)(fonts.Font[*id].Color), "")
}

// darkTables returns the areas of a sheet to which a table's style gives a dark background.
func (book workbook) darkTables(sheetPart string) ([]area, error) {
	related, err := book.relationships(sheetPart)
	if err != nil {
		return nil, err
	}
	var areas []area
	seen := map[string]bool{}
	for _, r := range related {
		if !strings.HasSuffix(r.Type, "/table") || seen[r.Target] {
			continue
		}
		seen[r.Target] = true
		var stored struct {
			Cells string `xml:"ref,attr"`
			Style struct {
				Name string `xml:"name,attr"`
			} `xml:"tableStyleInfo"`
		}
		if err := book.part(r.Target).Decode(&stored); err != nil {
			return nil, err
		}
		if !strings.HasPrefix(stored.Style.Name, "TableStyleDark") {
			continue
		}
		cells, err := areaOf(stored.Cells)
		if err != nil {
			return nil, err
		}
		areas = append(areas, cells)
	}
	return areas, nil
}
