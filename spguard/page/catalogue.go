package page

import (
	"fmt"
	"html/template"
	"io/fs"
	"maps"
	"net/http"
	"regexp"
	"slices"

	"github.com/nicksnyder/go-i18n/v2/i18n"
	"go.yaml.in/yaml/v3"
	"golang.org/x/text/language"
)

var (
	languages = []string{"en", "ja"}
	matcher   = language.NewMatcher([]language.Tag{language.English, language.Japanese})
)

const languageCookie = "musubi_language"

// Language returns "en" or "ja": as the person has chosen, or else by the browser's preference.
func Language(r *http.Request) string {
	if chosen, err := r.Cookie(languageCookie); err == nil && slices.Contains(languages, chosen.Value) {
		return chosen.Value
	}
	_, i := language.MatchStrings(matcher, r.Header.Get("Accept-Language"))
	return languages[i]
}

// Choose remembers a language in the browser. It ignores one that there are no texts in.
func Choose(w http.ResponseWriter, lang string) {
	if slices.Contains(languages, lang) {
		http.SetCookie(w, &http.Cookie{Name: languageCookie, Value: lang, Path: "/", MaxAge: 365 * 24 * 3600, HttpOnly: true, SameSite: http.SameSiteLaxMode})
	}
}

// Pick returns the text in the language, else in English, else in any.
func Pick(texts map[string]string, lang string) string {
	if text := texts[lang]; text != "" {
		return text
	}
	if text := texts["en"]; text != "" || len(texts) == 0 {
		return text
	}
	return texts[slices.Min(slices.Collect(maps.Keys(texts)))]
}

type catalogue struct {
	bundle *i18n.Bundle
	ids    map[string]int // how many languages have each text
}

func loadCatalogue(sources ...fs.FS) (*catalogue, error) {
	c := &catalogue{bundle: i18n.NewBundle(language.English), ids: map[string]int{}}
	c.bundle.RegisterUnmarshalFunc("yaml", yaml.Unmarshal)
	for _, files := range sources {
		for _, lang := range languages {
			file, err := c.bundle.LoadMessageFileFS(files, "texts/"+lang+".yaml")
			if err != nil {
				return nil, err
			}
			for _, message := range file.Messages {
				if message.Other == "" {
					return nil, fmt.Errorf("the text %q is empty in %s.yaml", message.ID, lang)
				}
				c.ids[message.ID]++
			}
		}
	}
	for id, count := range c.ids {
		if count != len(languages) {
			return nil, fmt.Errorf("the text %q is not in each language once", id)
		}
	}
	return c, nil
}

var textUse = regexp.MustCompile(`\bt "([^"]+)"`)

func (c *catalogue) covers(templates []*template.Template) error {
	for _, part := range templates {
		if part.Tree == nil {
			continue
		}
		for _, use := range textUse.FindAllStringSubmatch(part.Tree.Root.String(), -1) {
			if c.ids[use[1]] == 0 {
				return fmt.Errorf("the text %q is not in the catalogue", use[1])
			}
		}
	}
	return nil
}

// translator returns the template function t. Its result is plain text, which the page escapes.
// An argument named Count also chooses the plural form.
func (c *catalogue) translator(lang string) func(string, ...any) (string, error) {
	localizer := i18n.NewLocalizer(c.bundle, lang)
	return func(id string, pairs ...any) (string, error) {
		args := map[string]any{}
		for i := 0; i+1 < len(pairs); i += 2 {
			args[fmt.Sprint(pairs[i])] = pairs[i+1]
		}
		return localizer.Localize(&i18n.LocalizeConfig{MessageID: id, TemplateData: args, PluralCount: args["Count"]})
	}
}
