-- +goose Up
ALTER TABLE services ADD COLUMN floor TEXT NOT NULL DEFAULT '';
ALTER TABLE services ADD COLUMN needs TEXT; -- JSON

CREATE TABLE consents (
    account_id  INTEGER NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    service_id  TEXT NOT NULL REFERENCES services (id),
    agreed      BOOLEAN NOT NULL,
    fingerprint TEXT NOT NULL, -- of the recipient and the values that were shown
    PRIMARY KEY (account_id, service_id)
);

CREATE TABLE factors (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    person_id  INTEGER NOT NULL REFERENCES people (id),
    kind       TEXT NOT NULL,
    name       TEXT NOT NULL,
    sealed     TEXT NOT NULL,    -- encrypted with a key that is not in the database
    spent      INTEGER NOT NULL, -- the last time step or challenge that was accepted
    created_at INTEGER NOT NULL
);
CREATE INDEX factors_by_person ON factors (person_id);

CREATE TABLE protections (
    person_id    INTEGER PRIMARY KEY REFERENCES people (id),
    always_ask   BOOLEAN NOT NULL,
    failures     INTEGER NOT NULL, -- wrong codes since the last right one
    locked_until INTEGER NOT NULL,
    reset_at     INTEGER NOT NULL  -- microseconds, to part the uses before a reset from those after it
);
