//! Numbers things in the order they are first seen, so that the report holds each once.

use std::collections::HashMap;
use std::hash::Hash;

pub(super) struct Catalogue<Item> {
    pub items: Vec<Item>,
    numbers: HashMap<Item, usize>,
}

impl<Item> Default for Catalogue<Item> {
    fn default() -> Self {
        Self { items: Vec::new(), numbers: HashMap::new() }
    }
}

impl<Item: Clone + Eq + Hash> Catalogue<Item> {
    pub fn number(&mut self, item: Item) -> usize {
        *self.numbers.entry(item).or_insert_with_key(|item| {
            self.items.push(item.clone());
            self.items.len() - 1
        })
    }
}
