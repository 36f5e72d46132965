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

signin.cancel: Give up and return to {{.Name}}
ask.title: Continue to {{.Name}}
ask.confirm: Confirm that it is you
ask.choose: Choose one of these.
ask.passkey: Use my passkey
ask.totp: Check the code
ask.recovery: Use a recovery code
ask.lost: Replace a lost second factor
ask.institution: At your institution
method.password: Sign in with a password
method.mfa: Sign in with two factors
method.certificate: Sign in with a certificate
method.phone: Sign in with a phone
method.other: Sign in with “{{.Name}}”
factor.passkey: Passkey
factor.totp: Authenticator app
factor.recovery-code: Recovery code
factor.name: A name for it, such as “work phone” (optional)

consent.title: Tell {{.Name}} who you are?
consent.intro: This service asks for the following. Otherwise it learns only a pseudonym, how you signed in, and your groups and rights there.
consent.remembered: Your answer is remembered until these values change. You can withdraw it on the hub's page “Sign-in and privacy”.
consent.agree: Agree and continue
consent.refuse: Continue without them
detail.name: Name
detail.mail: Mail address
detail.institution: Institution

stopped.title: The sign-in cannot go on
stopped.logout_title: The logout cannot go on
stopped.bad_request: The service sent a request that is invalid, too old, already used or not signed as it should be. Go back to the service and try again.
stopped.unknown_service: This service is not registered to sign people in through this hub. Please tell its operator.
stopped.bad_logout: A logout message could not be verified, or was already used. You may still be signed in, so close the browser.
stopped.expired: This sign-in is already finished, or took over an hour. Go back to the service and start again.
stopped.suspended: Your account at this hub is suspended. Ask its operator.
stopped.declined: Your institution did not sign you in.
stopped.needs_factor: This needs a second factor that you have not set up yet.
stopped.unmet: No way of signing in that your institution or this hub offers from where you are meets everything below.
stopped.service: "The service asks for one of:"
stopped.operator: "The hub's operator requires:"
stopped.person: You have chosen always to be asked for a second factor.
stopped.reference: "Reference for the hub's operator:"
stopped.enrol: Set up a second factor

account.title: Sign-in and privacy
account.continue: Continue signing in
account.factors: Second factors
account.no_factors: You have none. A second factor protects your account if your password is stolen, and some services need one.
account.remove: Remove
account.codes_left: "{{.Count}} left"
account.new_codes: Make new codes
account.asked_always: You are asked for a second factor at every sign-in to or through this hub.
account.asked_when_needed: You are asked for a second factor when a service needs it.
account.always: Always ask me
account.when_needed: Ask only when needed
account.confirm: Confirm that it is you to make changes
account.disclosures: What services are told
account.no_disclosures: No service that you sign in to through this hub is told your name, mail address or institution.
account.refused: You chose not to tell it who you are.
account.withdraw: Withdraw
account.ask_again: Ask me again
app.title: Add an authenticator app
app.scan: Scan this with an authenticator app on your phone.
app.qr: QR code for an authenticator app
app.secret: Or type this key into the app
app.code: The six digits that the app shows now
app.submit: Add the app
passkey.title: Add a passkey
passkey.intro: Your browser will ask where to keep it, and for your fingerprint, face or PIN.
passkey.submit: Create the passkey
passkey.failed: The passkey was not used. You may have cancelled, or this browser or device does not support it. You can try again.
passkey.script: Passkeys need JavaScript.
codes.title: Recovery codes
codes.intro: Print these or keep them in a password manager. If you lose a second factor, each lets you in once to replace it. They are shown only now, and any earlier ones no longer work.
codes.done: I have saved them

done.factor_added: The second factor is added.
done.factor_removed: The second factor is removed.
done.saved: Your choice is saved.
done.withdrawn: Your answer is withdrawn, and you will be asked again. The service may keep what it has already been told.
problem.wrong_code: That code is wrong or has already been used. If it is from an app, wait for the next one.
problem.locked: Too many wrong codes. Codes are refused for a minute, and twice as long after each further wrong one. A passkey still works.
problem.bad_passkey: The passkey was not accepted. It must be one for this hub, and must check your fingerprint, face or PIN.
problem.no_passkeys: This hub cannot use passkeys, because its address has no domain name. Add an authenticator app instead.
problem.stale_form: That page was too old, or had already been used. Please try again.
problem.no_factor: You have no such second factor.
problem.needs_factor: First confirm that it is you, with a second factor that you already have.
problem.wrong_network: The hub's operator allows a first second factor to be set up only from certain networks, such as your campus.
