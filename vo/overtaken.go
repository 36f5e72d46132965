package vo

import "strings"

// An invitation is overtaken when its person joins in another way, or when an admin decides otherwise about them.

// outdateInvitations keeps those that exist now from undoing an admin's decision about someone else.
func (t *tx) outdateInvitations(groups []int64, id PersonID) error {
	if id == t.me.PersonID {
		return nil
	}
	return t.Exec(`INSERT INTO outdated_invitations SELECT group_id, CAST(? AS BIGINT), max(id) FROM invitations
		WHERE group_id IN ? AND uses_left > 0 GROUP BY group_id
		ON CONFLICT (person_id, group_id) DO UPDATE SET last_id = excluded.last_id`, id, groups).Error
}

// addressesOf returns the mail addresses that the person's institutions gave.
func (t *tx) addressesOf(id PersonID) (addresses []string, _ error) {
	accounts, err := all[account](t.Where("person_id = ?", id))
	for _, a := range accounts {
		for _, address := range a.Attributes.Get("mail") {
			if IsMail(address) {
				addresses = append(addresses, strings.ToLower(address))
			}
		}
	}
	return addresses, err
}

// closeInvitationsTo counts those that wait at a member's addresses as accepted. An address identifies nobody,
// so it gives nothing: an invitation as an admin stays open. An end that was set for the address holds.
func (t *tx) closeInvitationsTo(m membership) error {
	addresses, err := t.addressesOf(m.PersonID)
	if err != nil {
		return err
	}
	waiting, err := all[invitation](t.Where("group_id = ? AND uses_left > 0 AND role = ? AND mail IN ?", m.GroupID, Ordinary, addresses).Order("id"))
	if err != nil {
		return err
	}
	for _, row := range waiting {
		if err := t.use(row, m.PersonID); err != nil {
			return err
		}
		if err := t.Where("invitation_id = ?", row.ID).Delete(&letter{}).Error; err != nil {
			return err
		}
		if row.EndsAt <= t.now {
			continue
		}
		endless := t.memberships([]int64{m.GroupID}, m.PersonID).Where("role = ? AND ends_at = 0", Ordinary).
			Where("group_id NOT IN (SELECT g.id FROM "+factTables+" WHERE p.id = ? AND NOT g.vacant)", m.PersonID)
		entry := auditEntry{Action: "member.until", GroupID: &m.GroupID, PersonID: &m.PersonID, Detail: string(t.lastDay(row.EndsAt))}
		if err := t.auditChange(endless.Update("ends_at", row.EndsAt), entry); err != nil {
			return err
		}
	}
	return nil
}

// closeInvitationsOf is for someone who has gained addresses by linking.
func (t *tx) closeInvitationsOf(id PersonID) error {
	memberships, err := all[membership](t.Table("memberships m").Where("m.person_id = ?", id).Where(activeMembership, t.now).
		Where("EXISTS (SELECT 1 FROM invitations WHERE group_id = m.group_id AND uses_left > 0 AND mail <> '')"))
	if err != nil {
		return err
	}
	for _, m := range memberships {
		if err := t.closeInvitationsTo(m); err != nil {
			return err
		}
	}
	return nil
}
