//! Made-up benchmark files. The same recipe and seed always give the same text, which says that it is made up.

mod network;
mod points;
mod street_files;

use dustcart_core::random::Random;
use network::Network;

/// More than the largest published files have.
pub const MAX_TASKS: usize = 100_000;
/// The largest share of one-way streets: the others keep every junction within reach.
pub const MAX_ONE_WAY: f64 = 0.4;

/// Edges and required edges of the robust arc routing paper's ten problems.
const ROBUST_SIZES: [(usize, usize); 10] =
    [(8, 6), (15, 11), (20, 15), (30, 22), (40, 30), (50, 40), (60, 50), (70, 58), (80, 65), (90, 72)];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Recipe {
    /// A town's streets with disposal sites and a shift in seconds, as MCARPTIF.
    Streets { tasks: usize, one_way: f64, sites: usize, shift: u64 },
    /// Two-way streets and single trips, as CARPLIB.
    Carp { tasks: usize },
    /// Points, one-way and two-way streets, as NEARP.
    Mixed { tasks: usize, one_way: f64 },
    /// Points in a square, as VRPLIB.
    Points { tasks: usize, clusters: usize, windows: bool },
    /// Problem 1 to 10 of the robust arc routing paper, as CARPLIB.
    RobustArcs { problem: usize },
}

pub struct MadeUp {
    /// Such as `made-up-carp-200-seed-1.dat`.
    pub file_name: String,
    pub text: String,
}

impl Recipe {
    /// The error gives the cause and the remedy.
    pub fn make(self, seed: u64) -> Result<MadeUp, String> {
        self.check()?;
        let (stem, extension) = match self {
            Self::Streets { tasks, .. } => (format!("streets-{tasks}"), "dat"),
            Self::Carp { tasks } => (format!("carp-{tasks}"), "dat"),
            Self::Mixed { tasks, .. } => (format!("mixed-{tasks}"), "dat"),
            Self::Points { tasks, .. } => (format!("points-{tasks}"), "vrp"),
            Self::RobustArcs { problem } => (format!("robust-arcs-{problem}"), "dat"),
        };
        let name = format!("made-up-{stem}-seed-{seed}");
        let random = &mut Random::new(seed);
        let text = match self {
            Self::Streets { tasks, one_way, sites, shift } => {
                street_files::mcarptif(&name, &Network::town(tasks, one_way, random), sites, shift, random)
            }
            Self::Carp { tasks } => street_files::carplib(&name, &Network::town(tasks, 0.0, random)),
            Self::Mixed { tasks, one_way } => {
                street_files::nearp(&name, &Network::town(tasks - tasks / 4, one_way, random), tasks / 4, random)
            }
            Self::Points { tasks, clusters, windows } => points::vrplib(&name, tasks, clusters, windows, random),
            Self::RobustArcs { problem } => street_files::carplib(&name, &robust_network(problem, random)),
        };
        Ok(MadeUp { file_name: format!("{name}.{extension}"), text })
    }

    fn check(self) -> Result<(), String> {
        use dustcart_core::model::limits::{QUANTITY, SITES};
        match self {
            Self::Streets { tasks, .. }
            | Self::Carp { tasks }
            | Self::Mixed { tasks, .. }
            | Self::Points { tasks, .. }
                if !(1..=MAX_TASKS).contains(&tasks) =>
            {
                Err(format!("give from 1 to {MAX_TASKS} tasks"))
            }
            Self::Streets { one_way, .. } | Self::Mixed { one_way, .. } if !(0.0..=MAX_ONE_WAY).contains(&one_way) => {
                Err(format!("give a share of one-way streets from 0 to {MAX_ONE_WAY}"))
            }
            Self::Streets { sites, .. } if !(1..=SITES).contains(&sites) => {
                Err(format!("give from 1 to {SITES} disposal sites"))
            }
            Self::Streets { shift, .. } if !(1..=QUANTITY as u64).contains(&shift) => {
                Err(format!("give a shift from 1 to {QUANTITY} seconds"))
            }
            Self::Points { tasks, clusters, .. } if clusters > tasks => Err("give no more clusters than tasks".into()),
            Self::RobustArcs { problem } if !(1..=ROBUST_SIZES.len()).contains(&problem) => {
                Err(format!("the paper has no problem {problem}; give one from 1 to {}", ROBUST_SIZES.len()))
            }
            _ => Ok(()),
        }
    }
}

pub(super) fn robust_network(problem: usize, random: &mut Random) -> Network {
    let (edges, required) = ROBUST_SIZES[problem - 1];
    // The paper joins two nodes with probability 0.7, which fixes the nodes for a number of edges.
    let nodes = (2..).find(|nodes| 7 * nodes * (nodes - 1) >= 20 * edges).unwrap_or(edges);
    Network::scattered(nodes, edges, required, random)
}

/// Rounded up.
pub fn distance(from: [usize; 2], to: [usize; 2]) -> usize {
    let square = from[0].abs_diff(to[0]).pow(2) + from[1].abs_diff(to[1]).pow(2);
    square.isqrt() + usize::from(square.isqrt().pow(2) < square)
}
