//! A routing problem in arrays.

use dustcart_formats::Arrays;

/// Points with loads, in any units, and trucks that are all alike: what a VRPLIB file holds.
///
/// Each array has a row for each point. Row 0 is the depot, and a task's id is its row's number. For other fleets and rules,
/// give [`Keys`](super::Keys) a matrix.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Points<'a>(pub(super) Arrays<'a>);

impl<'a> Points<'a> {
    /// On a plane, with distances rounded as [`ReadOptions::rounding`](super::ReadOptions::rounding) says.
    pub fn from_coordinates(coordinates: &'a [[f64; 2]], demands: &'a [f64], capacity: f64) -> Self {
        Self(Arrays { name: "points", demands, capacity, ..Arrays::default() }).coordinates(coordinates)
    }

    /// With a square matrix, row after row. An infinite entry is a missing link.
    pub fn from_matrix(distances: &'a [f64], demands: &'a [f64], capacity: f64) -> Self {
        Self(Arrays { name: "points", demands, capacity, distances: Some(distances), ..Arrays::default() })
    }

    /// Names the problem in its report.
    pub fn name(self, name: &'a str) -> Self {
        Self(Arrays { name, ..self.0 })
    }

    /// Says where to draw the points of a matrix.
    pub fn coordinates(self, coordinates: &'a [[f64; 2]]) -> Self {
        Self(Arrays { coordinates: Some(coordinates), ..self.0 })
    }

    /// Gives a matrix its travel times, which otherwise equal the distances.
    pub fn durations(self, durations: &'a [f64]) -> Self {
        Self(Arrays { durations: Some(durations), ..self.0 })
    }

    /// Sets the earliest and the latest start of each service, which may be infinite. The depot's are the trucks' hours.
    pub fn windows(self, windows: &'a [[f64; 2]]) -> Self {
        Self(Arrays { windows: Some(windows), ..self.0 })
    }

    /// Sets how long each service takes.
    pub fn service_times(self, service_times: &'a [f64]) -> Self {
        Self(Arrays { service_times: Some(service_times), ..self.0 })
    }

    /// Lets each point be left out, at this cost.
    pub fn prizes(self, prizes: &'a [f64]) -> Self {
        Self(Arrays { prizes: Some(prizes), ..self.0 })
    }

    /// Limits a truck's time from leaving to returning.
    pub fn max_duration(self, max_duration: f64) -> Self {
        Self(Arrays { max_duration: Some(max_duration), ..self.0 })
    }
}
