-- Version 2: extensions and sweeps. Never edit this file: add a further step to MIGRATIONS in mod.rs.
CREATE TABLE extensions (
    -- Rises in the order in which they are to be spent.
    number INTEGER PRIMARY KEY,
    id TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    -- A dustcart.v1.ExtendJobRequest.
    request BLOB NOT NULL,
    UNIQUE (id, request)
) STRICT;

-- How many of the job's extensions the checkpoint's budget includes.
ALTER TABLE checkpoints ADD COLUMN extensions INTEGER NOT NULL DEFAULT 0;

ALTER TABLE jobs ADD COLUMN in_sweep INTEGER NOT NULL DEFAULT 0;
