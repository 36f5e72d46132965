package web

import "github.com/musubi/musubi/vo"

const invitePath = "/invite/"

// InvitationLink returns the link for an invitation that has just been made at the hub with this URL.
func InvitationLink(hubURL string, invitation vo.Invitation) string {
	return hubURL + invitePath + invitation.Secret
}

// issued shows the link in the answer itself: a redirect would put the secret into logs and the history.
func issued(r *request, invitation vo.Invitation, err error) error {
	if err != nil {
		return showGroup(r, groupPage{Note: r.field("note")}, err)
	}
	return showGroup(r, groupPage{Issued: invitation, Link: InvitationLink(r.URL, invitation)}, nil)
}

func invite(r *request) error {
	invitation, err := r.Store.Invite(r.ctx, r.actor, r.Param("slug"), r.field("note"))
	return issued(r, invitation, err)
}

func renewInvitation(r *request) error {
	invitation, err := r.Store.RenewInvitation(r.ctx, r.actor, r.Param("slug"), idField[vo.InvitationID](r, "invitation"))
	return issued(r, invitation, err)
}

func revokeInvitation(r *request) error {
	return changed(r, "revoked", r.Store.RevokeInvitation(r.ctx, r.actor, r.Param("slug"), idField[vo.InvitationID](r, "invitation")))
}

func viewInvitation(r *request) error {
	offer, err := r.Store.ViewInvitation(r.ctx, r.actor, r.Param("secret"))
	if err != nil {
		return err
	}
	if offer.Member {
		return r.redirect(groupPath(offer.Slug), "")
	}
	return show(r, "invitation", offer, nil)
}

func acceptInvitation(r *request) error {
	slug, err := r.Store.AcceptInvitation(r.ctx, r.actor, r.Param("secret"))
	if err != nil {
		return err
	}
	return r.redirect(groupPath(slug), "joined")
}
