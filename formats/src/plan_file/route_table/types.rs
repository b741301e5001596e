//! Works out which type each truck of a table is.

use std::collections::HashMap;

use dustcart_core::model::{Problem, TruckType};

use super::reading::truck_key;
use super::{Entry, Listing};
use crate::annotations::Annotations;

/// For each listing: as listed, or by the truck's name, or as on an earlier day, or else the first type with a truck to
/// spare that day, among those that can serve its rows if there is one.
pub(super) fn guess(listings: &[Listing], problem: &Problem, annotations: &Annotations) -> Vec<u32> {
    let types = || (0..).zip(&problem.trucks);
    let (mut used, mut known) = (HashMap::<(u32, u32), u32>::new(), HashMap::new());
    let of = |listing: &Listing| {
        let key = truck_key(&listing.name);
        let numbered = annotations.vehicle_names.iter().position(|names| names.contains(&listing.name));
        let named = types().filter(|(_, truck)| key.starts_with(&truck_key(&truck.name)));
        let named = named.max_by_key(|(_, truck)| (listing.name.starts_with(&truck.name), truck.name.len()));
        let serves_all = |(index, truck): (u32, &TruckType)| {
            listing.entries.iter().all(|&(_, entry)| {
                let Entry::Task(task, ..) = entry else { return true };
                let task = &problem.tasks[task as usize];
                truck.carries(task.fraction) && task.approaches.iter().any(|way| way.suits(index as usize))
            })
        };
        let is_spare = |&(index, truck): &(u32, &TruckType)| {
            truck.count.is_none_or(|count| count > *used.get(&(listing.day, index)).unwrap_or(&0))
        };
        let spare = types().filter(is_spare).min_by_key(|&pair| !serves_all(pair));
        let stated = listing.truck.or(numbered.map(|index| index as u32)).or(named.map(|(index, _)| index));
        let truck = stated.or(known.get(&key).copied()).or(spare.map(|(index, _)| index)).unwrap_or(0);
        *used.entry((listing.day, truck)).or_default() += 1;
        known.insert(key, truck);
        truck
    };
    listings.iter().map(of).collect()
}
