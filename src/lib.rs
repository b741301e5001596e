//! Plans waste collection.
