package vo

import "errors"

// Refusal is a reason for which an operation is not done. Compare with errors.Is.
type Refusal struct {
	code, text string
}

func (r *Refusal) Error() string { return r.text }

// Code names the refusal for a catalogue of translations.
func (r *Refusal) Code() string { return r.code }

func (r *Refusal) about(name string) error { return concerning{name, r} }

type concerning struct {
	name string
	*Refusal
}

func (c concerning) Error() string { return c.name + ": " + c.text }
func (c concerning) Unwrap() error { return c.Refusal }

// Subject returns the slug, name or value that a refusal is about, or "".
func Subject(err error) string {
	c, _ := errors.AsType[concerning](err)
	return c.name
}

// The refusals.
var (
	ErrForbidden = &Refusal{"forbidden", "you are not allowed to do this"}
	ErrSuspended = &Refusal{"suspended", "the account is suspended"}
	ErrNoAccount = &Refusal{"no_account", "the account no longer exists"}

	ErrNoIdentifier = &Refusal{"no_identifier", "the institution released no lasting identifier"}
	ErrNoPerson     = &Refusal{"no_person", "nobody has signed in at the hub with this ePPN"}
	ErrAmbiguous    = &Refusal{"ambiguous", "several IdPs have used this ePPN"}

	ErrNotReassigned = &Refusal{"not_reassigned", "this ePPN has no earlier holder to rejoin"}
	ErrNoInstitution = &Refusal{"no_institution", "nobody has signed in at the hub from an IdP with this entityID"}

	// ErrNoGroup is also the answer to those outside a group, who learn nothing of it.
	ErrNoGroup   = &Refusal{"no_group", "no such group"}
	ErrBadName   = &Refusal{"bad_name", "a name is one line of 1 to 100 characters"}
	ErrBadNote   = &Refusal{"bad_note", "a note is one line of at most 100 characters"}
	ErrBadSlug   = &Refusal{"bad_slug", "use 1 to 63 lower-case letters, digits and hyphens, starting and ending with a letter or digit"}
	ErrSlugTaken = &Refusal{"slug_taken", "another group has this slug"}

	ErrBadText     = &Refusal{"bad_text", "a text has at most 1,000 characters"}
	ErrBadChoice   = &Refusal{"bad_choice", "that is not one of the choices"}
	ErrBadDay      = &Refusal{"bad_day", "a day is written as 2031-03-31"}
	ErrPastDay     = &Refusal{"past_day", "that day is over"}
	ErrClosed      = &Refusal{"closed", "the group is archived, suspended or past its end"}
	ErrTooDeep     = &Refusal{"too_deep", "groups nest five deep at most"}
	ErrSubgroup    = &Refusal{"subgroup", "a subgroup has its parent's sponsor"}
	ErrOpensParent = &Refusal{"opens_parent", "whoever joins a subgroup joins the groups above it, so only an admin of the top one may open it"}
	ErrNoOffer     = &Refusal{"no_offer", "the sponsorship is not offered to you"}

	ErrTooManyGroups = &Refusal{"too_many_groups", "one person can sponsor 1,000 groups, and be in 2,000"}
	ErrTooOften      = &Refusal{"too_often", "the limit for one day is reached"}
	ErrTooMany       = &Refusal{"too_many", "there are too many already"}

	ErrBadRole      = &Refusal{"bad_role", "a role is member or admin"}
	ErrNotMember    = &Refusal{"not_member", "not a member of the group"}
	ErrLastAdmin    = &Refusal{"last_admin", "the group's last admin must first make another member an admin"}
	ErrSponsor      = &Refusal{"sponsor", "only the sponsor may name or remove admins, withhold rights or change the sponsor's own membership"}
	ErrSponsorStays = &Refusal{"sponsor_stays", "the sponsor's membership has no end and no suspension; hand over first"}
	ErrBarred       = &Refusal{"barred", "the membership is suspended, here or in a group above"}
	ErrByInvitation = &Refusal{"by_invitation", "the group is joined by invitation only"}
	ErrNoRequest    = &Refusal{"no_request", "no such request"}

	ErrSuspendedBelow     = &Refusal{"suspended_below", "the suspension is a subgroup's own; lift it there"}
	ErrInvitationOutdated = &Refusal{"invitation_outdated", "the invitation is from before an admin ended or limited your membership"}

	ErrBadMail           = &Refusal{"bad_mail", "not a mail address"}
	ErrBadLink           = &Refusal{"bad_link", "a link is for 1 to 5,000 people, and lasts a year at most"}
	ErrNoInvitation      = &Refusal{"no_invitation", "no such invitation"}
	ErrInvitationUsed    = &Refusal{"invitation_used", "the invitation has been used"}
	ErrInvitationExpired = &Refusal{"invitation_expired", "the invitation has expired"}

	ErrNoService    = &Refusal{"no_service", "no such service"}
	ErrNoRight      = &Refusal{"no_right", "the service has no such right"}
	ErrEntityTaken  = &Refusal{"entity_taken", "another service has this entityID"}
	ErrNotNamed     = &Refusal{"not_named", "the service has not asked for this group; list it under groups in the service's file"}
	ErrNoCredential = &Refusal{"no_credential", "no such credential"}
	ErrPseudonymous = &Refusal{"pseudonymous", "a service with sign_in: hub cannot ask by a real identifier"}
	ErrNotAtHub     = &Refusal{"not_at_hub", "the service is not registered with sign_in: hub"}
	ErrNoSupport    = &Refusal{"no_support", "the service is not registered with support: true"}
	ErrNoPseudonym  = &Refusal{"no_pseudonym", "nobody who has signed in at the hub has this user ID at the service"}
	ErrChanged      = &Refusal{"changed", "the values have changed since they were shown"}

	ErrNotFaculty    = &Refusal{"not_faculty", "only faculty members register services"}
	ErrNoApplication = &Refusal{"no_application", "no such application"}
	ErrNoReason      = &Refusal{"no_reason", "say how you checked, or why you decline"}
	ErrBadID         = &Refusal{"bad_id", "use up to 63 ASCII letters, digits, dots, hyphens and underscores"}
	ErrNameTaken     = &Refusal{"name_taken", "the name is taken"}
	ErrBadURL        = &Refusal{"bad_url", "not an http or https URL"}
	ErrBadNumber     = &Refusal{"bad_number", "a number is a whole one from 1 up"}
	ErrBadTerms      = &Refusal{"bad_terms", "terms of use have at most 20,000 characters"}
	ErrIdentifying   = &Refusal{"identifying", "a service with sign_in: hub knows people by pseudonym, so only an operator may give it a rule on this"}
	ErrLastOwner     = &Refusal{"last_owner", "the service's last owner must first name another"}
	ErrBadOwners     = &Refusal{"bad_owners", "owners are named by ePPN, and you must stay one"}

	ErrNotFresh   = &Refusal{"not_fresh", "linking needs a fresh sign-in to each account"}
	ErrLinked     = &Refusal{"linked", "the two accounts are one person's already"}
	ErrSponsoring = &Refusal{"sponsoring", "the account sponsors a group; move or hand over the sponsorship first"}

	ErrNoFactor     = &Refusal{"no_factor", "no such second factor"}
	ErrWrongCode    = &Refusal{"wrong_code", "the code is wrong, or has been used"}
	ErrBadPasskey   = &Refusal{"bad_passkey", "the passkey's answer is refused"}
	ErrNoPasskeys   = &Refusal{"no_passkeys", "passkeys need a hub whose URL has a domain name"}
	ErrLocked       = &Refusal{"locked", "too many wrong codes; wait and try again"}
	ErrStaleForm    = &Refusal{"stale_form", "the form is too old, or has been used"}
	ErrNeedsFactor  = &Refusal{"needs_factor", "this needs a recent use of an existing second factor"}
	ErrWrongNetwork = &Refusal{"wrong_network", "a first second factor cannot be set up from this network"}
)
