back: Back to {{.Name}}
cancel: Cancel
unnamed: (no name released)
carried: Carried
carried_until: Carried until {{.Date}}
role.member: Member
role.admin: Admin
role.sponsor: Sponsor

obstacle.not_shareable: Not shareable
obstacle.own_group: You are its sponsor
obstacle.sponsor_inactive: The sponsor is not active
obstacle.sponsor_lacks: The sponsor does not hold it
obstacle.withheld: Withheld by the sponsor
obstacle.blocked: Blocked by the service
obstacle.sponsor_stale: The sponsor must sign in again

welcome.title: Work together across institutions
welcome.intro: Share the services that you may use with colleagues elsewhere, without asking any administrator.
welcome.step1: Sign in with your university account.
welcome.step2: Create a group. It carries the rights that you hold and may share.
welcome.step3: Send an invitation link. Whoever accepts inherits those rights.
welcome.sign_in: Sign in

home.title: My groups
home.none: You are in no group yet. Create one, or open an invitation link that you were sent.
home.members:
  one: 1 member
  other: "{{.Count}} members"
home.requests: A service asks to connect
home.others: Other groups, which you see as an operator

create.title: Create a group
create.name: Name
create.slug: Short name (optional)
create.slug_help: Services know the group by this, and it never changes. Lower-case letters, digits and hyphens. Left empty, it is made from the name.
create.carries: Rights that the group will carry
create.carries_help: You will be its sponsor. Members inherit these, and any shareable right that you gain later. You can withhold each one.
create.carries_nothing: None for now, since you hold no shareable right yourself. Rights that you inherit from other groups are never passed on.
create.kept: Rights that stay with you
create.submit: Create the group

group.sponsored_by: Sponsored by {{.Name}} ({{.Org}})
group.rights: Rights that members inherit
group.rights_help: Each sign-in of the sponsor at this hub moves the date on.
group.no_rights: None. The sponsor holds no shareable right.
group.no_sponsor: None. The sponsor has left the group or is suspended.
group.withhold: Withhold
group.share: Share again

connections.title: Connected services
connections.help: A connected service learns who is in this group, by pseudonym, and may let members in for that.
connections.asked: Asks to connect
connections.agreed: Connected
connections.agree: Agree
connections.withdraw: Disconnect

invite.title: Invite
invite.note: Whom is it for? (optional, a note for the admins)
invite.submit: Make an invitation link
invite.link: Send this link to the person you invite
invite.link_help: It works for one person, until {{.Date}}, and is shown only now. Anyone who has it can join.
invite.copy: Copy
invite.copied: Copied
invite.no_note: An invitation
invite.open_until: Open until {{.Date}}
invite.expired: Expired
invite.renew: New link
invite.revoke: Revoke

members.title: Members
members.promote: Make admin
members.promote_named: "Make admin: {{.Name}}"
members.demote: Make member
members.demote_named: "Make member: {{.Name}}"
members.step_down: Step down
members.remove: Remove
members.remove_named: Remove {{.Name}}
members.leave: Leave

leave.title: Leave {{.Name}}?
leave.intro: You lose the rights that you inherit through it. To come back you need a new invitation.
leave.sponsor: You are the sponsor. Once you leave, the group carries no rights for anyone.
leave.submit: Leave the group

invitation.title: Join {{.Name}}?
invitation.rights: Rights that you will inherit
invitation.no_rights: The group carries no rights at present.
invitation.privacy: Members will see your name and institution, and admins your user ID. The hub tells services only a pseudonym, your groups and your rights.
invitation.accept: Accept and join
invitation.decline: Not now

access.title: Your access to {{.Name}}
access.held_by: "For people with:"
access.held: You hold it
access.inherited: You inherit it
access.by_invitation: Needs an invitation
access.how: How to get access
access.join: Ask a colleague who holds the right, or an admin of the group that the service requires, for an invitation link. It works as soon as you accept.
access.create: If you hold a shareable right yourself, create a group to share it with others.

done.created: The group is ready. Now invite someone.
done.joined: You are now a member.
done.left: You have left the group.
done.removed: The member is removed. Some services learn of it only at their next sign-in.
done.role: The role is changed.
done.withheld: What the group carries is changed.
done.connection: The connection is changed.
done.revoked: The invitation no longer works.

error.title: That did not work
problem.forbidden: Only the group's admins can do this.
problem.suspended: Your account is suspended. Ask the operator of this hub.
problem.sponsor: Only the sponsor can name admins, withhold rights or change the sponsor's own membership.
problem.no_account: Your account was joined with another of yours. Sign out and sign in again.
problem.no_group: There is no such group, or you are not a member of it.
problem.not_member: That person is not a member of the group.
problem.no_invitation: This invitation does not exist. It may have been revoked or replaced, or the link was not copied whole.
problem.no_service: That service is not registered at this hub.
problem.no_right: The service no longer offers that right.
problem.not_named: That service has not asked to connect to this group.
problem.invitation_used: This invitation has already been used. Ask for one of your own.
problem.invitation_expired: This invitation has expired. Ask the person who sent it for a new link.
problem.last_admin: A group needs an admin. Make another member an admin first.
problem.slug_taken: Another group has this short name. Choose another, or leave it empty.
problem.bad_name: Give the group a name of one line, up to 100 characters.
problem.bad_note: A note is one line of up to 100 characters.
problem.bad_slug: A short name has up to 63 lower-case letters, digits and hyphens, and starts and ends with a letter or digit.
problem.bad_role: A role is member or admin.
problem.no_page: There is no page at this address.
problem.bad_form: The form was too large, out of date, or sent from another site. Nothing was changed. Reload the page and try again.
problem.internal: The hub failed. Nothing was changed. Try again, and tell its operator if this goes on.
