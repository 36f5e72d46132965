package web

import (
	"net/http"
	"net/url"
	"time"

	"github.com/musubi/musubi/vo"
)

// wayBack leads to the page at which a service refused the person.
type wayBack struct {
	Name string
	URL  string
}

// backTo follows target only to the service's own site, or the hub would vouch for any link.
func backTo(service vo.Service, target string) *wayBack {
	home, err := url.Parse(service.URL)
	if err != nil || service.URL == "" {
		return nil
	}
	if u, err := url.Parse(target); err == nil && u.Scheme == home.Scheme && u.Host == home.Host {
		return &wayBack{service.Name, u.String()}
	}
	return &wayBack{service.Name, service.URL}
}

// wayBack lasts in a cookie, since an invitation link arrives by another route.
func (r *request) wayBack() *wayBack {
	cookie, err := r.Cookie(r.cookieName("back"))
	if err != nil || r.Path() == "/access" {
		return nil
	}
	query, err := url.ParseQuery(cookie.Value)
	if err != nil {
		return nil
	}
	service, err := r.Store.ServiceByEntityID(r.ctx, query.Get("service"))
	if err != nil {
		return nil
	}
	return backTo(service, query.Get("return"))
}

type accessPage struct {
	*vo.Access
	Back       *wayBack
	GroupNames map[string]string
}

// access is where a guard's refusal links to.
func access(r *request) error {
	service, err := r.Store.ServiceByEntityID(r.ctx, r.QueryParam("service"))
	if err != nil {
		return err
	}
	data := accessPage{Back: backTo(service, r.QueryParam("return")), GroupNames: map[string]string{}}
	if data.Access, err = r.Store.Explain(r.ctx, r.actor, r.account, service.ID); err != nil {
		return err
	}
	for _, g := range data.Groups {
		data.GroupNames[g.Slug] = g.Name
	}
	if data.Back != nil {
		r.SetCookie(&http.Cookie{
			Name: r.cookieName("back"), Value: url.Values{"service": {service.EntityID}, "return": {data.Back.URL}}.Encode(),
			Path: "/", MaxAge: int(time.Hour.Seconds()), Secure: r.secure, HttpOnly: true, SameSite: http.SameSiteLaxMode,
		})
	}
	return show(r, "access", data, nil)
}
