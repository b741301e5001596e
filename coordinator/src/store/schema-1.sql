-- Version 1. Never edit this file: add a further step to MIGRATIONS in mod.rs.
-- The large values have tables of their own, since SQLite rewrites a whole row to change a column.
CREATE TABLE jobs (
    number INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    -- NULL while it runs; then rises in the order of ending.
    ended INTEGER,
    -- A dustcart.v1.Job.
    summary BLOB NOT NULL
) STRICT;

CREATE TABLE submissions (
    id TEXT PRIMARY KEY REFERENCES jobs (id) ON DELETE CASCADE,
    -- A dustcart.v1.Submission.
    submission BLOB NOT NULL
) STRICT;

CREATE TABLE checkpoints (
    id TEXT PRIMARY KEY REFERENCES jobs (id) ON DELETE CASCADE,
    search_version INTEGER NOT NULL,
    -- A dustcart.v1.Solution, which every release can read.
    solution BLOB NOT NULL,
    -- MessagePack, for the same search version only. Empty once the job has ended.
    campaign BLOB NOT NULL
) STRICT;
