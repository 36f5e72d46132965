-- +goose Up

-- A hash of each key that is never rolled over, by which a replica or a backup finds that it has another.
CREATE TABLE secrets (name TEXT PRIMARY KEY, fingerprint TEXT NOT NULL);
