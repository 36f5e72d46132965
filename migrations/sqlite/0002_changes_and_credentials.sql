-- +goose Up

-- What may have taken something away, for guards to follow. A row has a group and a person
-- (one membership), or one of group, person and service alone. Old rows are deleted.
CREATE TABLE changes (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    at         INTEGER NOT NULL,
    group_id   INTEGER NOT NULL,
    person_id  INTEGER NOT NULL,
    service_id TEXT NOT NULL
);
CREATE INDEX changes_by_time ON changes (at);

-- With one, an institution's IdP fetches tickets for its own people.
CREATE TABLE credentials (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    idp         TEXT NOT NULL,
    secret_hash TEXT NOT NULL UNIQUE,
    created_at  INTEGER NOT NULL
);
