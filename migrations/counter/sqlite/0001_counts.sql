-- Every key is a hash, and no table has row IDs, whose order could tie one person's rows together.

-- +goose Up
CREATE TABLE counters (name BLOB PRIMARY KEY) WITHOUT ROWID;

CREATE TABLE counts (
    slot  BLOB PRIMARY KEY, -- of the person and the counter's name, neither of which is stored
    value INTEGER NOT NULL CHECK (value >= 0)
) WITHOUT ROWID;

-- A change is one INSERT here, which is also the record that answers it when it comes again.
CREATE TABLE commands (
    digest  BLOB PRIMARY KEY,
    slot    BLOB NOT NULL, -- emptied by the trigger
    value   INTEGER NOT NULL,
    done    BOOLEAN NOT NULL,
    expires INTEGER NOT NULL
) WITHOUT ROWID;

-- +goose StatementBegin
CREATE TRIGGER apply AFTER INSERT ON commands BEGIN
    INSERT INTO counts SELECT NEW.slot, NEW.value WHERE NEW.done ON CONFLICT (slot) DO UPDATE SET value = excluded.value;
    UPDATE commands SET slot = x'' WHERE digest = NEW.digest;
END;
-- +goose StatementEnd
