-- Times are Unix seconds: SQLite would compare timestamps as text, offset included.

-- +goose Up
CREATE TABLE people (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    anchor     TEXT NOT NULL UNIQUE, -- what the person's pseudonyms derive from; never changes
    name       TEXT NOT NULL,
    suspended  BOOLEAN NOT NULL,
    created_at INTEGER NOT NULL
);

CREATE TABLE accounts (
    id           INTEGER PRIMARY KEY AUTOINCREMENT,
    person_id    INTEGER NOT NULL REFERENCES people (id),
    idp          TEXT NOT NULL,
    attributes   TEXT NOT NULL, -- JSON, from the last sign-in
    signed_in_at INTEGER NOT NULL
);
CREATE INDEX accounts_by_person ON accounts (person_id);

CREATE TABLE identifiers (
    kind       TEXT NOT NULL, -- attribute URI
    value      TEXT NOT NULL,
    idp        TEXT NOT NULL,
    account_id INTEGER NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    PRIMARY KEY (kind, value, idp)
);
CREATE INDEX identifiers_by_account ON identifiers (account_id);

CREATE TABLE services (
    id            TEXT PRIMARY KEY,
    entity_id     TEXT NOT NULL UNIQUE,
    name          TEXT NOT NULL,
    url           TEXT NOT NULL,
    metadata      TEXT NOT NULL, -- empty for a service in the federation's metadata
    sign_in       TEXT NOT NULL,
    pseudonym_key TEXT NOT NULL
);

CREATE TABLE rights (
    service_id      TEXT NOT NULL REFERENCES services (id),
    name            TEXT NOT NULL,
    title           TEXT NOT NULL, -- JSON, by language
    rule            TEXT NOT NULL, -- JSON
    shareable       BOOLEAN NOT NULL,
    sponsor_max_age INTEGER NOT NULL, -- seconds
    PRIMARY KEY (service_id, name)
);

-- Operators and service owners: named by ePPN, pinned to whoever first signs in with it.
CREATE TABLE appointments (
    service_id TEXT NOT NULL, -- empty for an operator
    eppn       TEXT NOT NULL,
    person_id  INTEGER REFERENCES people (id),
    PRIMARY KEY (service_id, eppn)
);
CREATE INDEX appointments_by_eppn ON appointments (eppn);
CREATE INDEX appointments_by_person ON appointments (person_id);

CREATE TABLE groups (
    id                 INTEGER PRIMARY KEY AUTOINCREMENT,
    slug               TEXT NOT NULL UNIQUE,
    name               TEXT NOT NULL,
    sponsor_account_id INTEGER NOT NULL REFERENCES accounts (id),
    created_at         INTEGER NOT NULL
);
CREATE INDEX groups_by_sponsor ON groups (sponsor_account_id);

CREATE TABLE memberships (
    group_id   INTEGER NOT NULL REFERENCES groups (id),
    person_id  INTEGER NOT NULL REFERENCES people (id),
    role       TEXT NOT NULL CHECK (role IN ('member', 'admin')),
    created_at INTEGER NOT NULL,
    PRIMARY KEY (group_id, person_id)
);
CREATE INDEX memberships_by_person ON memberships (person_id, group_id);

CREATE TABLE invitations (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    group_id    INTEGER NOT NULL REFERENCES groups (id),
    secret_hash TEXT NOT NULL UNIQUE,
    note        TEXT NOT NULL,
    created_by  INTEGER REFERENCES people (id), -- null for the command line
    expires_at  INTEGER NOT NULL,
    accepted_by INTEGER REFERENCES people (id)
);
CREATE INDEX invitations_by_group ON invitations (group_id);

-- No reference to rights: a right stays withheld if the service drops it and brings it back.
CREATE TABLE withheld_rights (
    group_id   INTEGER NOT NULL REFERENCES groups (id),
    service_id TEXT NOT NULL REFERENCES services (id),
    right_name TEXT NOT NULL,
    PRIMARY KEY (group_id, service_id, right_name)
);

CREATE TABLE blocks (
    group_id   INTEGER NOT NULL REFERENCES groups (id),
    service_id TEXT NOT NULL REFERENCES services (id),
    PRIMARY KEY (group_id, service_id)
);

CREATE TABLE connections (
    group_id   INTEGER NOT NULL REFERENCES groups (id),
    service_id TEXT NOT NULL REFERENCES services (id),
    agreed     BOOLEAN NOT NULL,
    PRIMARY KEY (group_id, service_id)
);
CREATE INDEX connections_by_service ON connections (service_id);

CREATE TABLE audit_entries (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    at         INTEGER NOT NULL,
    actor_id   INTEGER REFERENCES people (id), -- null for the command line
    action     TEXT NOT NULL,
    group_id   INTEGER REFERENCES groups (id),
    service_id TEXT NOT NULL,
    person_id  INTEGER REFERENCES people (id),
    detail     TEXT NOT NULL
);
CREATE INDEX audit_entries_by_group ON audit_entries (group_id);
CREATE INDEX audit_entries_by_service ON audit_entries (service_id);
