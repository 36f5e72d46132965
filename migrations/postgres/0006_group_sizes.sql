-- +goose Up
CREATE TABLE group_sizes (group_id BIGINT PRIMARY KEY, size BIGINT NOT NULL);
INSERT INTO group_sizes SELECT group_id, count(*) FROM memberships WHERE NOT suspended GROUP BY group_id;
CREATE INDEX memberships_ending ON memberships (group_id, ends_at) WHERE ends_at > 0 AND NOT suspended;

-- +goose StatementBegin
CREATE FUNCTION resize_groups() RETURNS TRIGGER LANGUAGE plpgsql AS $$
BEGIN
    IF TG_OP <> 'DELETE' THEN
        INSERT INTO group_sizes SELECT group_id, count(*) FROM added WHERE NOT suspended GROUP BY group_id
            ON CONFLICT (group_id) DO UPDATE SET size = group_sizes.size + excluded.size;
    END IF;
    IF TG_OP <> 'INSERT' THEN
        UPDATE group_sizes s SET size = size - r.n
            FROM (SELECT group_id, count(*) AS n FROM removed WHERE NOT suspended GROUP BY group_id) r WHERE r.group_id = s.group_id;
    END IF;
    RETURN NULL;
END
$$;
-- +goose StatementEnd
CREATE TRIGGER membership_added AFTER INSERT ON memberships REFERENCING NEW TABLE AS added EXECUTE FUNCTION resize_groups();
CREATE TRIGGER membership_removed AFTER DELETE ON memberships REFERENCING OLD TABLE AS removed EXECUTE FUNCTION resize_groups();
CREATE TRIGGER membership_changed AFTER UPDATE ON memberships REFERENCING OLD TABLE AS removed NEW TABLE AS added EXECUTE FUNCTION resize_groups();
