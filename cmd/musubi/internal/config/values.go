package config

import (
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"

	"golang.org/x/text/language"

	"github.com/musubi/musubi/spguard/conffile"
	"github.com/musubi/musubi/vo"
)

func webURL(v conffile.Value) string {
	if u, err := url.Parse(v.Text()); v.Text() != "" && (err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https") {
		v.Fail("%q is not an http or https URL", v.Text())
	}
	return v.Text()
}

// translations reads one text, or one for each language.
func translations(v conffile.Value, read func(conffile.Value) string) map[string]string {
	if !v.Present() {
		return nil
	}
	if !v.IsMap() {
		return map[string]string{"en": read(v)}
	}
	texts := map[string]string{}
	for _, entry := range v.Entries() {
		base, err := language.ParseBase(entry.Name())
		if err != nil {
			entry.Fail("unknown key; expected a language such as en or ja")
		}
		texts[base.String()] = read(entry)
	}
	return texts
}

// existingFile returns "" unless the value names a file.
func existingFile(v conffile.Value) string {
	path := v.Path()
	if path == "" {
		return ""
	}
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("there is no file %s", path)
	} else if err == nil && info.IsDir() {
		err = fmt.Errorf("%s is a directory, not a file", path)
	}
	if !v.Check(err) {
		return ""
	}
	return path
}

func eppns(v conffile.Value) []string {
	for _, item := range v.List() {
		if err := vo.CheckEPPN(item.Text()); err != nil && item.Text() != "" {
			item.Fail("%v; list several as [a, b]", err)
		}
	}
	return v.Texts()
}
