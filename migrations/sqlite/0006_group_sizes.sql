-- +goose Up

-- How many memberships of a group are not suspended, so that a large group's page need not count them.
-- The triggers keep it, also while a backup is restored.
CREATE TABLE group_sizes (
    group_id INTEGER PRIMARY KEY,
    size     INTEGER NOT NULL
);
INSERT INTO group_sizes SELECT group_id, count(*) FROM memberships WHERE NOT suspended GROUP BY group_id;
CREATE INDEX memberships_ending ON memberships (group_id, ends_at) WHERE ends_at > 0 AND NOT suspended;

-- +goose StatementBegin
CREATE TRIGGER membership_added AFTER INSERT ON memberships WHEN NOT NEW.suspended BEGIN
    INSERT INTO group_sizes VALUES (NEW.group_id, 1) ON CONFLICT (group_id) DO UPDATE SET size = size + 1;
END;
CREATE TRIGGER membership_removed AFTER DELETE ON memberships WHEN NOT OLD.suspended BEGIN
    UPDATE group_sizes SET size = size - 1 WHERE group_id = OLD.group_id;
END;
CREATE TRIGGER membership_suspended AFTER UPDATE OF suspended ON memberships BEGIN
    INSERT INTO group_sizes VALUES (NEW.group_id, OLD.suspended - NEW.suspended) ON CONFLICT (group_id) DO UPDATE SET size = size + excluded.size;
END;
-- +goose StatementEnd
