//! Made-up scenarios. The same recipe and seed give the same files, and they say that they are made up.

mod blocks;
mod mobile_sites;
mod robust_arcs;
mod scenarios;
mod town;

use std::io;
use std::path::{Path, PathBuf};

use dustcart_core::random::Random;
use dustcart_formats::atomic;
use dustcart_streets::earth::METRES_PER_DEGREE;

/// More than the largest cities have.
pub const MAX_CONTAINERS: usize = 200_000;
/// The town that `dustcart demo` plans, with [`DEMO_SEED`].
pub const DEMO: Recipe = Recipe::Town { containers: 600 };
pub const DEMO_SEED: u64 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recipe {
    /// A town on a river, with a ring road, one-ways, turn restrictions and two disposal sites.
    Town { containers: usize },
    /// A district like the case study of Sanandaj: 43 stops, two of them clinics, and one truck.
    Clinics,
    /// Problem 1 to 15 of the multi-trip paper: hard and soft windows, and trucks that differ.
    MultiTrip { problem: usize },
    /// Problem 1 to 10 of the mobile disposal paper: odd and even days, and one open site a day.
    MobileSites { problem: usize },
    /// Problem 1 to 10 of the robust arc routing paper.
    RobustArcs { problem: usize, one_way_costs: bool, truck_cost: u32, fleet_limit: bool },
}

/// Each file's name and content, the scenario first.
pub type Files = Vec<(&'static str, String)>;

impl Recipe {
    /// Fails with the remedy if a number is out of range.
    pub fn files(self, seed: u64) -> Result<Files, String> {
        let within = |what: &str, number: usize, most: usize| match number {
            1.. if number <= most => Ok(number),
            _ => Err(format!("{what} is {number}; give 1 to {most}")),
        };
        let random = &mut Random::new(seed);
        let paper = |problem: usize, most: usize| within("the problem's number", problem, most);
        let mut files = match self {
            Self::Town { containers } => {
                scenarios::town(within("the number of containers", containers, MAX_CONTAINERS)?, random)
            }
            Self::Clinics => scenarios::clinics(random),
            Self::MultiTrip { problem } => scenarios::multi_trip(paper(problem, 15)?, random),
            Self::MobileSites { problem } => mobile_sites::files(paper(problem, 10)?, random),
            Self::RobustArcs { problem, one_way_costs, truck_cost, fleet_limit } => {
                robust_arcs::files(paper(problem, 10)?, one_way_costs, truck_cost, fleet_limit, random)
            }
        };
        let notice = format!("# Made up by Dustcart from seed {seed}: no street, place or load here is real.\n");
        files[0].1.insert_str(0, &notice);
        Ok(files)
    }
}

/// Writes the recipe's files into `folder` and returns the scenario's path. A number out of range
/// is an [`io::ErrorKind::InvalidInput`].
pub fn write(folder: &Path, recipe: Recipe, seed: u64) -> io::Result<PathBuf> {
    let files = recipe.files(seed).map_err(|cause| io::Error::new(io::ErrorKind::InvalidInput, cause))?;
    for (name, content) in &files {
        atomic::write(&folder.join(name), content)?;
    }
    Ok(folder.join(files[0].0))
}

/// Metres east and north of the town's middle.
type Point = [f64; 2];

/// Latitude and longitude. Made-up places lie in the open Atlantic, where none can be taken for real.
fn degrees([east, north]: Point) -> [String; 2] {
    let narrowing = std::f64::consts::FRAC_1_SQRT_2;
    [45.0 + north / METRES_PER_DEGREE, -30.0 + east / (METRES_PER_DEGREE * narrowing)]
        .map(|angle| format!("{angle:.7}"))
}

fn apart(from: Point, to: Point) -> f64 {
    let [east, north] = [to[0] - from[0], to[1] - from[1]];
    (east * east + north * north).sqrt()
}
