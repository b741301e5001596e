//! Where a long task speaks while it runs, since a library prints nothing itself.

pub trait Log: Send + Sync {
    fn progress(&self, _line: &str) {}

    /// The line may quote the user's own text, control characters and all.
    fn warning(&self, _line: &str) {}
}

pub struct Silent;

impl Log for Silent {}
