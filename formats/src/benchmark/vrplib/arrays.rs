//! What a VRPLIB file would hold, from a program's arrays. Row 0 is the depot.

use dustcart_core::model::{Metric, Network, Rounding, limits};
use rayon::prelude::*;

use super::document::Numbering;
use super::fleet::Fleet;
use super::matrix::{NO_LINK, Storage};
use super::space::{FURTHEST, Space, on_plane};
use super::{BACKWARDS, Contents, DEPOT_DEMAND, DEPOT_SERVICE, Times};
use crate::annotations::Position;
use crate::benchmark::scale::{Scale, diameter};
use crate::benchmark::source::{amount, signed};
use crate::notation::Parsed;
use crate::origin::Origin;
use crate::{Input, InputError};

/// Across less than this, a leg between neighbours is of the size of its rounding.
const SMALL_SPAN: f64 = 100.0;

#[derive(Clone, Copy, Debug, Default)]
pub struct Arrays<'a> {
    pub name: &'a str,
    pub demands: &'a [f64],
    pub capacity: f64,
    /// With `distances`, they are only drawn.
    pub coordinates: Option<&'a [Position]>,
    /// Row by row.
    pub distances: Option<&'a [f64]>,
    pub durations: Option<&'a [f64]>,
    pub windows: Option<&'a [[f64; 2]]>,
    pub service_times: Option<&'a [f64]>,
    pub prizes: Option<&'a [f64]>,
    pub max_duration: Option<f64>,
}

fn named(name: &str) -> Origin {
    Origin::file(name.as_ref())
}

/// As [`amount`] would take it from a file.
fn checked(what: &str, value: f64, limit: i64) -> Parsed<f64> {
    if (0.0..=limit as f64).contains(&value) { Ok(value) } else { amount(what, &value.to_string(), limit) }
}

impl Arrays<'_> {
    pub(crate) fn read(self, rounding: Rounding) -> Result<Input, InputError> {
        let count = self.demands.len();
        let most = if self.distances.is_some() { limits::MATRIX_PORTS } else { limits::TASKS };
        if !(1..=most).contains(&count) {
            return Err(named("demands").error(format!("has {count} rows; give from 1 to {most}, the depot's first")));
        }
        let amounts = |name, rows, what, limit| self.each(name, rows, |&value| checked(what, value, limit));
        let demands = amounts("demands", Some(self.demands), "the demand", limits::QUANTITY)?.unwrap_or_default();
        let prizes = amounts("prizes", self.prizes, "the prize", limits::QUANTITY)?.unwrap_or_default();
        let service = amounts("service_times", self.service_times, "the service time", limits::LEG)?;
        let windows = self.each("windows", self.windows, |&[opens, closes]| {
            checked("the earliest start", opens, limits::QUANTITY)?;
            checked("the latest start", if closes == f64::INFINITY { 0.0 } else { closes }, limits::QUANTITY)?;
            if opens > closes { Err(BACKWARDS.into()) } else { Ok([opens, closes]) }
        })?;
        let times = Times { service: service.unwrap_or_else(|| vec![0.0; count]), windows };
        if times.service[0] > 0.0 {
            return Err(named("service_times").at_index(0).error(DEPOT_SERVICE));
        }
        let limit =
            |name, value| checked("the limit", value, limits::QUANTITY).map_err(|cause| named(name).error(cause));
        let fleet = Fleet::alike(limit("capacity", self.capacity)?, 0, None);
        let duration = self.max_duration.map(|duration| limit("max_duration", duration)).transpose()?;
        let mut warnings = Vec::from_iter((demands[0] > 0.0).then(|| format!("demands[0]: {DEPOT_DEMAND}")));
        let (nodes, space) =
            (Numbering { noun: "row", key: "", first: 0, count }, self.space(rounding, times.scale())?);
        let is_fine = space.positions.iter().flatten().any(|value| value.fract() != 0.0);
        if self.distances.is_none()
            && rounding == Rounding::Nearest
            && is_fine
            && diameter(&space.positions, Metric::Euclidean) < SMALL_SPAN
        {
            warnings.push(
                "coordinates: they lie so close that rounding distances to whole numbers distorts them; set the rounding \
                 to none, or give degrees in a scenario"
                    .into(),
            );
        }
        let contents = Contents { nodes, depots: vec![0], demands, prizes, times, space, fleet, shift: None, duration };
        Ok(contents.into_input(self.name, warnings))
    }

    /// Checks an array with a row for each point.
    fn each<T>(
        &self,
        name: &str,
        rows: Option<&[T]>,
        check: impl Fn(&T) -> Parsed<T>,
    ) -> Result<Option<Vec<T>>, InputError> {
        let (Some(rows), count) = (rows, self.demands.len()) else { return Ok(None) };
        if rows.len() != count {
            return Err(named(name).error(format!("has {} rows for {count} demands; give one for each", rows.len())));
        }
        let row = |(index, row): (usize, &T)| check(row).map_err(|cause| named(name).at_index(index).error(cause));
        rows.iter().enumerate().map(row).collect::<Result<_, _>>().map(Some)
    }

    fn space(&self, rounding: Rounding, clock: Scale) -> Result<Space, InputError> {
        let position =
            |&[x, y]: &Position| Ok([signed("x", &x.to_string(), FURTHEST)?, signed("y", &y.to_string(), FURTHEST)?]);
        let positions = self.each("coordinates", self.coordinates, position)?.unwrap_or_default();
        let Some(distances) = self.distances else {
            return match self.durations {
                Some(_) => Err(named("durations").error("goes with a matrix of distances; give that too")),
                None => Ok(on_plane(positions, Metric::Euclidean, rounding, clock)),
            };
        };
        let (distances, far) = self.matrix(("distances", "a distance"), distances, clock)?;
        let timed = self.durations.map(|durations| self.matrix(("durations", "a duration"), durations, clock));
        let (times, long) = timed.transpose()?.unwrap_or((Vec::new(), far));
        let is_missing = |entry: u32, storage: Storage| storage.range.is_some_and(|range| i64::from(entry) > range);
        let lacks_time = |(&time, &distance): (&u32, &u32)| is_missing(time, long) && !is_missing(distance, far);
        if let Some(place) = times.iter().zip(&distances).position(lacks_time) {
            return Err(self
                .entry("durations", place)
                .error("has no link, but there is a distance; give both or neither"));
        }
        let network = Network::Matrix { ports: self.demands.len() as u32, distances, times };
        Ok(Space { network, distance: far.scale, time: long.scale, positions, range: far.range })
    }

    fn entry(&self, name: &str, place: usize) -> Origin {
        named(&format!("{name}[{}]", place / self.demands.len())).at_index(place % self.demands.len())
    }

    /// As in a file, the diagonal is passed over, and an entry from [`NO_LINK`] up marks a missing link.
    fn matrix(
        &self,
        (name, what): (&str, &str),
        entries: &[f64],
        clock: Scale,
    ) -> Result<(Vec<u32>, Storage), InputError> {
        let size = self.demands.len();
        if entries.len() != size * size {
            let count = entries.len();
            return Err(
                named(name).error(format!("has {count} entries for {size} demands; give {size} rows of {size}"))
            );
        }
        let row = |from: usize| {
            let entry = move |(to, &value): (usize, &f64)| match value {
                _ if to == from => Some(0.0),
                NO_LINK.. => None,
                _ => Some(value),
            };
            entries[from * size..][..size].iter().enumerate().map(entry)
        };
        let fault = |from: usize| {
            let fault = |(to, entry): (usize, Option<f64>)| Some((to, checked(what, entry?, limits::LEG).err()?));
            row(from).enumerate().find_map(fault).map(|(to, cause)| self.entry(name, from * size + to).error(cause))
        };
        (0..size).into_par_iter().find_map_first(fault).map_or(Ok(()), Err)?;
        let (storage, mut stored) = (Storage::new((0..size).flat_map(row), size, clock), vec![0; entries.len()]);
        let store = |(from, own): (usize, &mut [u32])| {
            own.iter_mut().zip(row(from)).for_each(|(own, entry)| *own = storage.of(entry))
        };
        stored.par_chunks_mut(size).enumerate().for_each(store);
        Ok((stored, storage))
    }
}
