package web

import "github.com/musubi/musubi/vo"

func settings(r *request) error { return showSettings(r, nil) }

func typedSettings(r *request) vo.Settings {
	return vo.Settings{Name: r.field("name"), Description: r.field("description"), Joining: vo.Joining(r.field("joining")), Listed: r.yes("listed"), Until: r.day("until")}
}

func showSettings(r *request, problem error) error {
	g, err := r.Store.Group(r.ctx, r.actor, r.slug())
	if err != nil {
		return err
	}
	if !g.MayAdminister {
		return vo.ErrForbidden // the page has nothing but forms
	}
	data := groupTab[vo.Settings]{g, groupPath(g.Slug), g.Settings}
	if r.here = data.Path + "/settings"; r.field("joining") != "" {
		data.Tab = typedSettings(r)
	}
	return show(r, "settings", data, problem)
}

func saveSettings(r *request) error {
	return r.finish(r.Store.SetSettings(r.ctx, r.actor, r.slug(), typedSettings(r)), showSettings, groupPath(r.slug()), "saved")
}

func archive(r *request) error {
	return changed(r, "saved", r.Store.SetArchived(r.ctx, r.actor, r.slug(), !r.yes("restore")))
}

func createSubgroup(r *request) error {
	slug, err := r.Store.CreateGroup(r.ctx, r.actor, vo.NewGroup{Name: r.field("subgroup"), Parent: r.slug()})
	return r.finish(err, showSettings, groupPath(slug), "created")
}

func offerSponsorship(r *request) error {
	return changed(r, "saved", r.Store.OfferSponsorship(r.ctx, r.actor, r.slug(), idField[vo.PersonID](r, "person")))
}

func handover(r *request) error { return showHandover(r, nil) }

func showHandover(r *request, problem error) error {
	return showFound[*vo.Handover](r, "handover", problem)(r.Store.ViewHandover(r.ctx, r.actor, r.slug()))
}

func answerHandover(r *request) error {
	if !r.yes("accept") {
		return changed(r, "saved", r.Store.DeclineHandover(r.ctx, r.actor, r.slug()))
	}
	var keep []vo.PersonID
	for _, id := range r.Request().PostForm["keep"] {
		keep = append(keep, parseID[vo.PersonID](id))
	}
	return r.finish(r.Store.AcceptHandover(r.ctx, r.actor, r.slug(), r.field("fingerprint"), keep), showHandover, groupPath(r.slug()), "sponsor")
}
