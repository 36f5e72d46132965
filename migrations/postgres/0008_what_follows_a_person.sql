-- +goose Up
CREATE TABLE bans (
    group_id BIGINT NOT NULL REFERENCES groups (id),
    person_id BIGINT NOT NULL REFERENCES people (id),
    origin BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (group_id, person_id, origin)
);
CREATE INDEX bans_by_person ON bans (person_id);

CREATE TABLE outdated_invitations (
    group_id BIGINT NOT NULL REFERENCES groups (id),
    person_id BIGINT NOT NULL REFERENCES people (id),
    last_id BIGINT NOT NULL,
    last_admin_id BIGINT NOT NULL,
    PRIMARY KEY (person_id, group_id)
);

CREATE TABLE former_identifiers (
    value_hash TEXT NOT NULL,
    kind TEXT NOT NULL,
    idp_hash TEXT NOT NULL,
    account_id BIGINT NOT NULL,
    person_id BIGINT NOT NULL REFERENCES people (id),
    PRIMARY KEY (value_hash, account_id)
);
CREATE INDEX former_identifiers_by_person ON former_identifiers (person_id);

CREATE TABLE former_details (
    person_id BIGINT NOT NULL REFERENCES people (id),
    value TEXT NOT NULL,
    PRIMARY KEY (person_id, value)
);

CREATE TABLE erasures (person_id BIGINT PRIMARY KEY REFERENCES people (id));

CREATE TABLE reassignments (
    account_id BIGINT PRIMARY KEY REFERENCES accounts (id) ON DELETE CASCADE,
    earlier_id BIGINT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    created_at BIGINT NOT NULL
);
CREATE INDEX reassignments_by_earlier ON reassignments (earlier_id);

ALTER TABLE accounts ADD COLUMN may_change_until BIGINT NOT NULL DEFAULT 0;

WITH RECURSIVE above (id, ancestor) AS (
    SELECT id, parent_id FROM groups WHERE parent_id IS NOT NULL
    UNION ALL SELECT a.id, g.parent_id FROM above a JOIN groups g ON g.id = a.ancestor WHERE g.parent_id IS NOT NULL)
INSERT INTO bans
SELECT m.group_id, m.person_id, m.person_id, coalesce((SELECT max(e.at) FROM audit_entries e
    WHERE e.person_id = m.person_id AND e.group_id = m.group_id AND e.action = 'member.suspend'), 0)
FROM memberships m WHERE m.suspended AND NOT EXISTS (
    SELECT 1 FROM above a JOIN memberships o ON o.group_id = a.ancestor
    WHERE a.id = m.group_id AND o.person_id = m.person_id AND o.suspended);

WITH RECURSIVE removals (group_id, person_id, entry) AS (
    SELECT group_id, person_id, id FROM audit_entries WHERE action = 'member.remove' AND person_id IS NOT NULL
    UNION ALL SELECT g.id, r.person_id, r.entry FROM removals r JOIN groups g ON g.parent_id = r.group_id),
counted (group_id, person_id, made_since) AS MATERIALIZED (
    SELECT group_id, person_id, (SELECT count(*) FROM audit_entries e
        WHERE e.group_id = removals.group_id AND e.id > removals.entry AND e.action IN ('invitation.create', 'invitation.link'))
    FROM removals),
ranked (id, group_id, uses_left, from_the_end) AS MATERIALIZED (
    SELECT id, group_id, uses_left, row_number() OVER (PARTITION BY group_id ORDER BY id DESC) FROM invitations)
INSERT INTO outdated_invitations
SELECT r.group_id, r.person_id, max(i.id), max(i.id)
FROM counted r JOIN ranked i ON i.group_id = r.group_id
WHERE i.uses_left > 0 AND (i.from_the_end > r.made_since
    OR EXISTS (SELECT 1 FROM invitation_uses u WHERE u.invitation_id = i.id AND u.person_id = r.person_id))
GROUP BY r.group_id, r.person_id;

UPDATE people SET name = '', name_key = substr(name_key, strpos(name_key, ' '))
WHERE name NOT LIKE '% %' AND (name LIKE '_%@_%._%' OR lower(name) IN (SELECT value FROM identifiers WHERE value LIKE '%@%'));

INSERT INTO erasures SELECT id FROM people WHERE gone;
