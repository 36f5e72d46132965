-- An ends_at is the first second that no longer counts, or 0 for none. A reminded is the
-- moment of which the last reminder warned. A column named *_key is folded text, for searching.

-- +goose Up
ALTER TABLE people ADD COLUMN mail TEXT NOT NULL DEFAULT '';
ALTER TABLE people ADD COLUMN language TEXT NOT NULL DEFAULT '';
ALTER TABLE people ADD COLUMN name_key TEXT NOT NULL DEFAULT '';
ALTER TABLE people ADD COLUMN contact_key TEXT NOT NULL DEFAULT '';
ALTER TABLE people ADD COLUMN gone BOOLEAN NOT NULL DEFAULT FALSE; -- merged or deleted
UPDATE people SET name_key = lower(name), gone = NOT EXISTS (SELECT 1 FROM accounts WHERE person_id = people.id),
    contact_key = (SELECT coalesce(string_agg(i.value, ' '), '') FROM identifiers i JOIN accounts a ON a.id = i.account_id
        WHERE a.person_id = people.id AND i.kind = 'urn:oid:1.3.6.1.4.1.5923.1.1.1.6');
CREATE INDEX people_by_name ON people (name_key, id);

ALTER TABLE accounts ADD COLUMN reminded INTEGER NOT NULL DEFAULT 0;
CREATE INDEX accounts_by_sign_in ON accounts (signed_in_at);

-- A subgroup repeats its parent's sponsor_account_id and vacant.
ALTER TABLE groups ADD COLUMN parent_id INTEGER REFERENCES groups (id);
ALTER TABLE groups ADD COLUMN description TEXT NOT NULL DEFAULT '';
ALTER TABLE groups ADD COLUMN name_key TEXT NOT NULL DEFAULT '';
ALTER TABLE groups ADD COLUMN joining TEXT NOT NULL DEFAULT 'invitation';
ALTER TABLE groups ADD COLUMN listed BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE groups ADD COLUMN archived BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE groups ADD COLUMN suspended BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE groups ADD COLUMN ends_at INTEGER NOT NULL DEFAULT 0;
ALTER TABLE groups ADD COLUMN reminded INTEGER NOT NULL DEFAULT 0;
ALTER TABLE groups ADD COLUMN vacant BOOLEAN NOT NULL DEFAULT FALSE; -- the sponsor has left
ALTER TABLE groups ADD COLUMN successor_id INTEGER REFERENCES people (id);
UPDATE groups SET name_key = lower(name) || ' ' || slug, vacant = NOT EXISTS (
    SELECT 1 FROM memberships m JOIN accounts a ON a.person_id = m.person_id WHERE m.group_id = groups.id AND a.id = groups.sponsor_account_id);
CREATE INDEX groups_by_parent ON groups (parent_id);
CREATE INDEX groups_by_name ON groups (name_key, id);
CREATE INDEX groups_listed ON groups (name_key, id) WHERE listed;
CREATE INDEX groups_by_end ON groups (ends_at) WHERE ends_at > 0;

ALTER TABLE memberships ADD COLUMN suspended BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE memberships ADD COLUMN ends_at INTEGER NOT NULL DEFAULT 0;
ALTER TABLE memberships ADD COLUMN reminded INTEGER NOT NULL DEFAULT 0;
CREATE INDEX memberships_in_order ON memberships (group_id, role, created_at, person_id, suspended, ends_at);
CREATE INDEX memberships_by_end ON memberships (ends_at) WHERE ends_at > 0;

-- To join, or from a member to stay longer.
CREATE TABLE requests (
    group_id   INTEGER NOT NULL REFERENCES groups (id),
    person_id  INTEGER NOT NULL REFERENCES people (id),
    message    TEXT NOT NULL,
    created_at INTEGER NOT NULL,
    PRIMARY KEY (group_id, person_id)
);
CREATE INDEX requests_by_person ON requests (person_id);

CREATE TABLE invitation_uses (
    invitation_id INTEGER NOT NULL REFERENCES invitations (id) ON DELETE CASCADE,
    person_id     INTEGER NOT NULL REFERENCES people (id),
    PRIMARY KEY (invitation_id, person_id)
);
CREATE INDEX invitation_uses_by_person ON invitation_uses (person_id);
INSERT INTO invitation_uses SELECT id, accepted_by FROM invitations WHERE accepted_by IS NOT NULL;

CREATE TABLE new_invitations (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    group_id    INTEGER NOT NULL REFERENCES groups (id),
    secret_hash TEXT NOT NULL UNIQUE,
    note        TEXT NOT NULL,
    mail        TEXT NOT NULL,
    note_key    TEXT NOT NULL,
    language    TEXT NOT NULL,
    role        TEXT NOT NULL,
    ends_at     INTEGER NOT NULL, -- of the membership
    uses_left   INTEGER NOT NULL,
    created_by  INTEGER REFERENCES people (id), -- null for the command line
    expires_at  INTEGER NOT NULL
);
INSERT INTO new_invitations
    SELECT id, group_id, secret_hash, note, '', lower(note), '', 'member', 0, accepted_by IS NULL, created_by, expires_at FROM invitations;
DROP TABLE invitations;
ALTER TABLE new_invitations RENAME TO invitations;
CREATE INDEX invitations_by_group ON invitations (group_id);
CREATE INDEX invitations_by_creator ON invitations (created_by);
CREATE INDEX invitations_by_expiry ON invitations (expires_at);

CREATE TABLE letters (
    id            INTEGER PRIMARY KEY AUTOINCREMENT,
    invitation_id INTEGER REFERENCES invitations (id) ON DELETE CASCADE,
    recipient     TEXT NOT NULL,
    content       TEXT NOT NULL,    -- JSON
    attempts      INTEGER NOT NULL,
    due_at        INTEGER NOT NULL, -- 0 once it is given up
    problem       TEXT NOT NULL,
    created_at    INTEGER NOT NULL
);
CREATE INDEX letters_by_due ON letters (due_at);
CREATE INDEX letters_by_invitation ON letters (invitation_id);

ALTER TABLE services ADD COLUMN suspended BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE services ADD COLUMN version INTEGER NOT NULL DEFAULT 1; -- rises with each change
CREATE INDEX services_by_version ON services (version);

ALTER TABLE rights ADD COLUMN approval BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE rights ADD COLUMN max_inheritors INTEGER NOT NULL DEFAULT 0;
ALTER TABLE rights ADD COLUMN inheritors TEXT; -- JSON
ALTER TABLE rights ADD COLUMN terms TEXT;      -- JSON, by language

CREATE TABLE approvals (
    group_id   INTEGER NOT NULL REFERENCES groups (id),
    service_id TEXT NOT NULL REFERENCES services (id),
    right_name TEXT NOT NULL,
    granted    TEXT NOT NULL, -- '', 'closed' or 'open'
    asked      BOOLEAN NOT NULL,
    PRIMARY KEY (group_id, service_id, right_name)
);
CREATE INDEX approvals_by_service ON approvals (service_id, asked);

CREATE TABLE acceptances (
    person_id   INTEGER NOT NULL REFERENCES people (id),
    service_id  TEXT NOT NULL REFERENCES services (id),
    right_name  TEXT NOT NULL,
    fingerprint TEXT NOT NULL, -- of the terms of use that were shown
    created_at  INTEGER NOT NULL,
    PRIMARY KEY (person_id, service_id, right_name)
);

-- A service, or a change to one, that awaits the operator. Until then it takes no ID and no entityID.
CREATE TABLE applications (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    account_id INTEGER NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    service_id TEXT NOT NULL,
    replaces   BOOLEAN NOT NULL,
    entity_id  TEXT NOT NULL,
    name       TEXT NOT NULL,
    url        TEXT NOT NULL,
    metadata   TEXT NOT NULL,
    sign_in    TEXT NOT NULL,
    declined   BOOLEAN NOT NULL,
    reason     TEXT NOT NULL,
    created_at INTEGER NOT NULL
);
CREATE INDEX applications_by_account ON applications (account_id);

CREATE INDEX audit_entries_by_actor ON audit_entries (actor_id, action, at);
CREATE INDEX audit_entries_by_person ON audit_entries (person_id);
