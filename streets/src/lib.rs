//! Compiles a street map into the network that trucks drive, and finds where they stop on it.
//!
//! OpenStreetMap's elements ([`osm`]) or a list of [`links`] give a [`map`]. Tasks and yards are put on
//! it by [`snapping`], and the [`network`] between those places keeps every turn's rule and price.
//! No file is read here. This crate is internal; the `dustcart` crate holds the stable API.

pub mod directions;
pub mod earth;
mod graph;
pub mod links;
pub mod map;
pub mod network;
pub mod osm;
pub mod quantity;
pub mod scale;
pub mod shapes;
pub mod snapping;

pub use graph::{Price, TurnPrices};

/// A value, or why there is none and what to do about it.
pub type Parsed<T> = Result<T, String>;

/// Keeps a message readable when a cell is huge.
pub fn shortened(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}
