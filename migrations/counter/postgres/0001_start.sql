-- The tables are those of SQLite, where the comments are.

-- +goose Up
CREATE TABLE counters (name BYTEA PRIMARY KEY);
CREATE TABLE counts (slot BYTEA PRIMARY KEY, value BIGINT NOT NULL CHECK (value >= 0));
CREATE TABLE commands (digest BYTEA PRIMARY KEY, slot BYTEA NOT NULL, value BIGINT NOT NULL, done BOOLEAN NOT NULL, expires BIGINT NOT NULL);

-- Each statement after the lock sees what its last holder wrote.
-- +goose StatementBegin
CREATE FUNCTION apply_command(the_digest BYTEA, the_slot BYTEA, least_old BIGINT, most_old BIGINT, keep BIGINT, amount BIGINT, until BIGINT,
    OUT result BIGINT, OUT applied BOOLEAN) LANGUAGE plpgsql AS $$
BEGIN
    PERFORM pg_advisory_xact_lock(1, hashtext(encode(the_slot, 'hex')));
    SELECT value, done INTO result, applied FROM commands WHERE digest = the_digest;
    IF FOUND THEN
        RETURN;
    END IF;
    result := coalesce((SELECT value FROM counts WHERE slot = the_slot), 0);
    applied := result BETWEEN least_old AND most_old;
    IF applied THEN
        result := result * keep + amount;
        INSERT INTO counts VALUES (the_slot, result) ON CONFLICT (slot) DO UPDATE SET value = excluded.value;
    END IF;
    INSERT INTO commands VALUES (the_digest, '', result, applied, until);
END
$$;
-- +goose StatementEnd
