//! The user's own distances and times: a routing engine's reply, or a table of pairs.

mod pairs;
mod reply;

use dustcart_core::model::limits;
use dustcart_streets::scale;
use rayon::prelude::*;

use super::scenario::{Scenario, Travel};
use crate::InputError;
use crate::annotations::Position;
use crate::file::Content;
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
        let path = travel.matrix.as_ref().expect("every profile inherits the scenario's matrix");
        if let Some(Content::Matrix { distances, durations }) = path.given.as_deref() {
            warnings.extend(durations.is_none().then(|| without_times(&Origin::file(path), travel.speed)));
            return Self::given(Origin::file(path), distances, durations.as_deref(), points.len(), travel.speed);
        }
        let text = path.text()?;
        if text.trim_start().starts_with('{') {
            reply::read(path, &text, points, scenario.snap_distance, warnings)
        } else {
            pairs::read(path, &text, points, (scenario.dialect, travel.speed), warnings)
        }
    }

    /// Its rows are the points in their order. An entry that is infinite or no number means no way.
    fn given(
        origin: Origin,
        distances: &[f64],
        durations: Option<&[f64]>,
        size: usize,
        speed: f64,
    ) -> Result<Self, InputError> {
        if let Some(wrong) = durations.into_iter().chain([distances]).find(|entries| entries.len() != size * size) {
            let (count, remedy) = (wrong.len(), "give each in that order, without the containers that are not planned");
            return Err(origin.error(format!("has {count} entries for {size} depots, sites and containers; {remedy}")));
        }
        let leg = |from: usize, to: usize| {
            let metres = distances[from * size + to];
            let seconds = durations.map_or(metres / speed, |durations| durations[from * size + to]);
            let leg = (metres + seconds < f64::INFINITY).then(|| stored(metres, seconds))?;
            Some(
                leg.map(|leg| (to as u32, leg))
                    .map_err(|cause| origin.at_index(from).error(format!("column {to}: {cause}"))),
            )
        };
        let rows = (0..size).into_par_iter().map(|from| (0..size).filter_map(|to| leg(from, to)).collect());
        let legs = rows.collect::<Vec<_>>().into_iter().collect::<Result<_, _>>()?;
        Ok(Self { origin, rows: (0..size).map(Ok).collect(), has_times: durations.is_some(), legs })
    }

    pub fn leg(&self, from: usize, to: usize) -> Option<Leg> {
        let (legs, is_at) = (&self.legs[from], |&(other, _): &(u32, Leg)| other as usize == to);
        // Most rows are whole, or lack only their own entry.
        let guessed = [to, to.wrapping_sub(1)].into_iter().find_map(|place| legs.get(place).filter(|leg| is_at(leg)));
        let found = || Some(&legs[legs.binary_search_by_key(&(to as u32), |leg| leg.0).ok()?]);
        if from == to { Some([0; 2]) } else { guessed.or_else(found).map(|&(_, leg)| leg) }
    }
}

fn without_times(origin: &Origin, speed: f64) -> String {
    format!("{origin}: there is no column of times, so trucks drive at {:.0} km/h", speed * 3.6)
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
