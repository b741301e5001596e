//! Where tasks lie, in a form that any network has: their distances from a few landmarks.

use super::{Heading, Threads, Travel, UNREACHABLE, Usable};
use crate::model::{Port, Problem, Visit};

/// Enough to tell a town's quarters apart, and as many as one vector register holds.
const LANDMARKS: usize = 8;

pub(crate) type Location = [f32; LANDMARKS];

#[derive(Debug)]
pub(crate) struct Layout {
    /// For each task.
    pub locations: Vec<Location>,
    /// The visits to every task that some truck may serve, those that may share a trip together.
    pub visits: Vec<Visit>,
    /// The distinct ports of all tasks.
    pub ports: usize,
}

pub(crate) fn apart(one: &Location, other: &Location) -> f32 {
    one.iter().zip(other).map(|(a, b)| (a - b) * (a - b)).sum::<f32>().sqrt()
}

fn count_ports(problem: &Problem) -> usize {
    let mut is_used = vec![false; problem.network.ports()];
    let ends = problem.tasks.iter().flat_map(|task| &task.approaches).flat_map(|way| [way.entry, way.exit]);
    ends.filter(|&port| !std::mem::replace(&mut is_used[port as usize], true)).count()
}

/// By the profile that gets there soonest. A port that none reaches counts as the furthest that one does.
fn distances_from(problem: &Problem, travel: &[Travel], landmark: Port, ports: &[Port]) -> Vec<i32> {
    let mut least = vec![UNREACHABLE; ports.len()];
    for travel in travel {
        let row = travel.table(problem, &[landmark], ports, Heading::FromRows, Threads::One).distance.entries;
        least.iter_mut().zip(row).for_each(|(least, distance)| *least = distance.min(*least));
    }
    let furthest = least.iter().copied().filter(|&distance| distance < UNREACHABLE).max().unwrap_or(0);
    least.into_iter().map(|distance| distance.min(furthest)).collect()
}

impl Layout {
    pub fn new(problem: &Problem, travel: &[Travel], usable: &Usable) -> Self {
        let mut tasks: Vec<u32> =
            (0..problem.tasks.len() as u32).filter(|&task| !usable.trucks_for(task).is_empty()).collect();
        let entry = |&task: &u32| {
            problem.tasks[task as usize].approaches[usize::from(usable.trucks[task as usize][0].is_empty())].entry
        };
        let ports: Vec<Port> = tasks.iter().map(entry).collect();
        let mut locations = vec![Location::default(); problem.tasks.len()];
        let (mut landmark, mut nearest) = (problem.trucks[0].depot, vec![i32::MAX; ports.len()]);
        let axes: [Vec<i32>; LANDMARKS] = std::array::from_fn(|_| {
            let distances = distances_from(problem, travel, landmark, &ports);
            nearest.iter_mut().zip(&distances).for_each(|(nearest, &distance)| *nearest = distance.min(*nearest));
            landmark = nearest.iter().zip(&ports).max().map_or(landmark, |(_, &port)| port);
            distances
        });
        for (place, &task) in tasks.iter().enumerate() {
            locations[task as usize] = axes.each_ref().map(|distances| distances[place] as f32);
        }
        let mut layout = Self { locations, visits: Vec::new(), ports: count_ports(problem) };
        let pieces = tasks.len().div_ceil(8);
        layout.bisect(&mut tasks, pieces);
        if !problem.trucks.iter().any(|truck| truck.has_compartments()) {
            tasks.sort_by_key(|&task| problem.tasks[task as usize].fraction);
        }
        layout.visits = tasks.into_iter().flat_map(|task| problem.visits_to(task)).collect();
        layout
    }

    /// Orders the tasks so that they fall into compact pieces of equal size, and returns the sizes.
    pub fn bisect(&self, tasks: &mut [u32], pieces: usize) -> Vec<usize> {
        if pieces <= 1 || tasks.len() <= 1 {
            return vec![tasks.len()];
        }
        let location = |task: u32| &self.locations[task as usize];
        let furthest = |from: u32| {
            tasks
                .iter()
                .copied()
                .max_by_key(|&task| (apart(location(from), location(task)) as u64, task))
                .unwrap_or(from)
        };
        let pole = furthest(tasks[0]);
        let poles = [location(pole), location(furthest(pole))];
        let along = |task: u32| {
            (0..LANDMARKS)
                .map(|axis| f64::from(location(task)[axis]) * f64::from(poles[1][axis] - poles[0][axis]))
                .sum::<f64>()
        };
        tasks.sort_by_cached_key(|&task| (along(task) as i64, task));
        let (near, far) = tasks.split_at_mut(tasks.len() * (pieces / 2) / pieces);
        [self.bisect(near, pieces / 2), self.bisect(far, pieces - pieces / 2)].concat()
    }
}
