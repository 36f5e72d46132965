package memberlist

import (
	"bytes"
	"encoding/csv"
	"errors"
	"regexp"

	"github.com/xuri/excelize/v2"

	"github.com/musubi/musubi/vo"
)

// A spreadsheet that expects another separator starts a cell after that one too.
const cellStart, formulaStart = `((?:^|[;,\t\r\n"])[\s\x{3000}]*)`, `([-=+@＝＋－＠])`

var (
	formula = regexp.MustCompile(cellStart + formulaStart)
	guarded = regexp.MustCompile(cellStart + "'" + formulaStart)
)

func guard(text string) string   { return formula.ReplaceAllString(text, "$1'$2") }
func unguard(text string) string { return guarded.ReplaceAllString(text, "$1$2") }

func rowsOf(members []vo.Member) [][]string {
	rows := [][]string{{"mail", "name", "role", "until", "institution", "user ID", "state"}}
	for _, m := range members {
		state := "active"
		if m.Suspended {
			state = "suspended"
		} else if m.Ended {
			state = "ended"
		}
		rows = append(rows, []string{m.Mail, m.Name, string(m.Role), string(m.Until), m.Org, m.EPPN, state})
	}
	return rows
}

// CSV returns the members in UTF-8, with the byte-order mark that Excel needs. An apostrophe comes before what could be a formula.
func CSV(members []vo.Member) ([]byte, error) {
	rows := rowsOf(members)
	for _, row := range rows {
		for i := range row {
			row[i] = guard(row[i])
		}
	}
	text := bytes.NewBufferString("\ufeff")
	writer := csv.NewWriter(text)
	writer.UseCRLF = true
	err := writer.WriteAll(rows)
	return text.Bytes(), err
}

// XLSX returns the members as a workbook whose cells are all text.
func XLSX(members []vo.Member) ([]byte, error) {
	const sheet, textFormat = "Sheet1", 49
	book := excelize.NewFile()
	style, err := book.NewStyle(&excelize.Style{NumFmt: textFormat}) // so that editing a cell makes no formula either
	if err == nil {
		err = errors.Join(book.SetColStyle(sheet, "A:G", style), book.SetColWidth(sheet, "A", "G", 24))
	}
	for i, row := range rowsOf(members) {
		if name, _ := excelize.CoordinatesToCellName(1, i+1); err == nil {
			err = book.SetSheetRow(sheet, name, &row)
		}
	}
	var data bytes.Buffer
	if err == nil {
		err = book.Write(&data)
	}
	return data.Bytes(), errors.Join(err, book.Close())
}
