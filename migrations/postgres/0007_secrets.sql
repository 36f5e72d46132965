-- +goose Up
CREATE TABLE secrets (name TEXT PRIMARY KEY, fingerprint TEXT NOT NULL);
