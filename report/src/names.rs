//! What a truck's day is called, in a title and as a file.

use std::collections::HashSet;

use super::Results;
use super::priced::Shift;

/// Leaves room for the folder within the 260 characters of a path on Windows.
const LONGEST_NAME: usize = 60;

pub(super) fn title(results: Results<'_>, shift: Shift) -> String {
    let (vehicle, day) = (shift.vehicle, results.day(shift.route.day));
    match results.problem().days {
        1 => format!("Truck {vehicle}"),
        _ if results.annotations.day_names.is_empty() => format!("Truck {vehicle}, day {day}"),
        _ => format!("Truck {vehicle}, {day}"),
    }
}

/// Names that are safe on any file system, and differ even where it ignores case.
pub(super) fn stems(results: Results<'_>, shifts: &[Shift]) -> Vec<String> {
    let mut taken = HashSet::new();
    let stem = |&shift: &Shift| {
        let title = title(results, shift);
        let words = title.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
        let mut stem = words.collect::<Vec<_>>().join("-").to_ascii_lowercase();
        stem.truncate(LONGEST_NAME);
        if !taken.insert(stem.clone()) {
            stem = format!("{stem}_{}", taken.len());
            taken.insert(stem.clone());
        }
        stem
    };
    shifts.iter().map(stem).collect()
}
