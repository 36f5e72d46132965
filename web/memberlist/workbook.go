package memberlist

import (
	"archive/zip"
	"bytes"
	"errors"
	"slices"

	"github.com/xuri/excelize/v2"
)

// maxUnzipped is ten times what 5,000 people with a dozen columns take.
const maxUnzipped = 32 << 20

// readWorkbook takes the one visible sheet that has a list.
func readWorkbook(data []byte) (t table, err error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return t, whole("format")
	}
	var size uint64
	for _, part := range archive.File {
		if size += min(part.UncompressedSize64, maxUnzipped+1); size > maxUnzipped {
			return t, whole("too_large")
		}
	}
	defer func() {
		if recover() != nil { // the library trusts indexes in the file
			t, err = table{}, whole("format")
		}
	}()
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: maxUnzipped, UnzipXMLSizeLimit: maxUnzipped})
	if err != nil {
		return t, whole("format")
	}
	defer func() { _ = book.Close() }() // it has no temporary files, being within the limit
	var sheets []table
	for _, name := range book.GetSheetList() {
		if visible, _ := book.GetSheetVisible(name); !visible {
			continue
		}
		sheet, err := readSheet(book, name)
		if _, ours := errors.AsType[Problems](err); err != nil && !ours {
			err = whole("format")
		}
		if err != nil {
			return t, err
		}
		if slices.ContainsFunc(sheet.rows, func(row []string) bool { return slices.ContainsFunc(row, isAddress) }) {
			sheets = append(sheets, sheet)
		}
	}
	if len(sheets) > 1 {
		sheets = slices.DeleteFunc(sheets, func(sheet table) bool { return sheet.headerRow() < 0 })
		if len(sheets) != 1 {
			return t, whole("sheets")
		}
	}
	if len(sheets) == 0 {
		return t, whole("empty")
	}
	properties, err := book.GetWorkbookProps()
	sheets[0].from1904 = err == nil && properties.Date1904 != nil && *properties.Date1904
	return sheets[0], nil
}

// readSheet takes the values as stored, so that a date is its number whatever its format shows.
func readSheet(book *excelize.File, name string) (t table, _ error) {
	rows, err := book.Rows(name)
	if err != nil {
		return t, err
	}
	for number := 0; err == nil && rows.Next(); number++ {
		var row []string
		row, err = rows.Columns(excelize.Options{RawCellValue: true})
		if !slices.ContainsFunc(row, func(text string) bool { return text != "" }) {
			continue // formatting can reach the last of a million rows
		}
		if number >= maxRows || len(row) > maxColumns {
			err = whole("too_large")
		}
		t.rows = append(append(t.rows, make([][]string, min(number, maxRows)-len(t.rows))...), row)
	}
	return t, errors.Join(err, rows.Error(), rows.Close())
}
