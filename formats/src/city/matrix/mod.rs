//! The user's own distances and times: a routing engine's reply, or a table of pairs.

mod pairs;
mod reply;

use dustcart_core::model::limits;
use dustcart_streets::scale;

use super::scenario::{Scenario, Travel};
use crate::InputError;
use crate::annotations::Position;
use crate::file::read_text;
use crate::notation::Parsed;
use crate::origin::Origin;

/// A depot, a site or a container, to be found in a matrix.
pub struct Point {
    pub name: String,
    pub position: Option<Position>,
}

/// A stored distance and time.
type Leg = [u32; 2];

pub struct Matrix {
    pub origin: Origin,
    /// For each point asked for, its row, or why it has none.
    pub rows: Vec<Parsed<usize>>,
    pub has_times: bool,
    /// For each row, the rows that it leads to, in order.
    legs: Vec<Vec<(u32, Leg)>>,
}

impl Matrix {
    pub fn read(
        travel: &Travel,
        points: &[Point],
        scenario: &Scenario,
        warnings: &mut Vec<String>,
    ) -> Result<Self, InputError> {
        let path = travel.matrix.as_deref().expect("every profile inherits the scenario's matrix");
        let text = read_text(path)?;
        if text.trim_start().starts_with('{') {
            reply::read(path, &text, points, scenario.snap_distance, warnings)
        } else {
            pairs::read(path, &text, points, (scenario.dialect, travel.speed), warnings)
        }
    }

    pub fn leg(&self, from: usize, to: usize) -> Option<Leg> {
        let (legs, is_at) = (&self.legs[from], |&(other, _): &(u32, Leg)| other as usize == to);
        // Most rows are whole, or lack only their own entry.
        let guessed = [to, to.wrapping_sub(1)].into_iter().find_map(|place| legs.get(place).filter(|leg| is_at(leg)));
        let found = || Some(&legs[legs.binary_search_by_key(&(to as u32), |leg| leg.0).ok()?]);
        if from == to { Some([0; 2]) } else { guessed.or_else(found).map(|&(_, leg)| leg) }
    }
}

fn stored(metres: f64, seconds: f64) -> Parsed<Leg> {
    let leg = [scale::distance(metres), scale::time_taken(seconds)];
    match metres >= 0.0 && seconds >= 0.0 && leg.iter().all(|&figure| figure <= limits::LEG) {
        true => Ok(leg.map(|figure| figure as u32)),
        false => {
            Err(format!("{metres} m in {seconds} s is negative or too far; correct it, or leave it empty for no way"))
        }
    }
}
