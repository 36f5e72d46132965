package config

import (
	"cmp"
	"errors"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/language"

	"github.com/musubi/musubi/spguard/conffile"
	"github.com/musubi/musubi/spguard/federation"
	"github.com/musubi/musubi/spguard/rule"
	"github.com/musubi/musubi/vo"
)

// Directory answers the questions about the hub that a service's file raises.
type Directory struct {
	Group  func(slug string) error // nil if it exists
	Entity func(entityID string) (*federation.Entity, error)
}

// LoadService reads a service's file.
func LoadService(path string, hub Directory) (vo.Registration, error) {
	file, err := conffile.Open(path)
	if err != nil {
		return vo.Registration{}, err
	}
	file.Keys("id", "name", "url", "metadata", "entity_id", "owners", "sign_in", "groups", "rights")
	r := vo.Registration{Owners: eppns(file.Get("owners")), Groups: file.Get("groups").Texts()}
	if r.ID = file.Need("id").Text(); r.ID != "" {
		file.Get("id").Check(vo.CheckName(r.ID))
	}
	r.Name = cmp.Or(file.Get("name").Text(), r.ID)
	r.SignIn = vo.SignInAt(cmp.Or(file.Get("sign_in").Text(), string(vo.AtInstitution)))
	if r.SignIn != vo.AtInstitution && r.SignIn != vo.AtHub {
		file.Get("sign_in").Fail("expected institution or hub, not %q", r.SignIn)
	}
	readEntity(file, &r.Service, hub)
	if v := file.Get("url"); v.Text() != "" {
		if r.URL = v.Text(); origin(r.URL) == "" {
			v.Fail("%q is not an http or https URL", r.URL)
		}
	}
	for _, v := range file.Get("groups").List() {
		if v.Text() != "" {
			v.Check(hub.Group(v.Text()))
		}
	}
	for _, v := range file.Get("rights").Entries() {
		r.Rights = append(r.Rights, readRight(v))
	}
	return r, file.Err()
}

func readEntity(file conffile.Value, s *vo.Service, hub Directory) {
	v, byID := file.Get("metadata"), file.Get("entity_id")
	var entity *federation.Entity
	var err error
	switch {
	case v.Present() == byID.Present():
		v.Fail("give either metadata, a file, or entity_id, for a service in the federation's metadata")
	case byID.Text() != "":
		v = byID
		entity, err = hub.Entity(byID.Text())
	case existingFile(v) != "":
		var data []byte
		if data, err = conffile.ReadText(v.Path()); err == nil {
			s.Metadata = string(data)
			entity, err = federation.ParseEntity(data)
		}
	}
	if !v.Check(err) || entity == nil {
		return
	}
	switch s.EntityID = entity.ID; {
	case entity.SP == nil:
		v.Fail("%s is not a SAML 2.0 service", entity.ID)
	case entity.Expired(time.Now()):
		v.Fail("%s %v", entity.ID, federation.ErrExpired)
	case len(entity.SP.Signing) == 0:
		v.Fail("%s has no signing key of 2048 bits or more, with which to prove itself", entity.ID)
	case len(entity.SP.ACS) > 0:
		s.URL = origin(entity.SP.ACS[0].Location)
	}
}

// origin returns "" for anything but a web URL.
func origin(text string) string {
	u, err := url.Parse(text)
	if err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https" {
		return ""
	}
	return u.Scheme + "://" + u.Host + "/"
}

func readRight(v conffile.Value) vo.Right {
	v.Keys("title", "shareable", "rule", "sponsor_max_age")
	v.Check(vo.CheckName(v.Name()))
	r := vo.Right{Name: v.Name(), Title: translations(v.Get("title")), Shareable: v.Get("shareable").Bool(), Rule: rule.Read(v.Need("rule"))}
	if age := v.Get("sponsor_max_age"); age.Text() != "" {
		var err error
		r.SponsorMaxAge, err = parseDuration(age.Text())
		age.Check(err)
	}
	return r
}

// translations reads one text, or one for each language.
func translations(v conffile.Value) map[string]string {
	if !v.Present() {
		return nil
	}
	if !v.IsMap() {
		return map[string]string{"en": v.Text()}
	}
	texts := map[string]string{}
	for _, entry := range v.Entries() {
		base, err := language.ParseBase(entry.Name())
		if err != nil {
			entry.Fail("unknown key; expected a language such as en or ja")
		}
		texts[base.String()] = entry.Text()
	}
	return texts
}

var daysPattern = regexp.MustCompile(`^(\d{1,5}) ?(d|days?)$`)

func parseDuration(text string) (time.Duration, error) {
	d, err := time.ParseDuration(text)
	if match := daysPattern.FindStringSubmatch(strings.ToLower(text)); match != nil {
		var days int
		days, err = strconv.Atoi(match[1])
		d = time.Duration(days) * 24 * time.Hour
	}
	if err != nil || d < time.Second {
		return 0, errors.New("expected a length of time with its unit, such as 90d or 12h")
	}
	return d, nil
}
