//! Where tasks lie, in a form that any network has: their distances from a few landmarks.

use crate::Engine;
use crate::model::Port;
use crate::travel::{Heading, Threads};
use crate::unit::Visit;

const LANDMARKS: usize = 8;

pub(crate) type Spot = [f32; LANDMARKS];

#[derive(Debug)]
pub(crate) struct Layout {
    /// For each task.
    pub spots: Vec<Spot>,
    /// The visits to every task that some truck may serve, near ones together.
    pub visits: Vec<Visit>,
}

pub(crate) fn apart(one: &Spot, other: &Spot) -> f32 {
    one.iter().zip(other).map(|(a, b)| (a - b) * (a - b)).sum::<f32>().sqrt()
}

impl Layout {
    pub fn new(engine: &Engine) -> Self {
        let (problem, screening) = (engine.problem(), engine.screening());
        let mut tasks: Vec<u32> =
            (0..).zip(&screening.trucks).filter(|&(_, &trucks)| trucks != [0; 2]).map(|(task, _)| task).collect();
        let entry = |&task: &u32| {
            problem.tasks[task as usize].approaches[usize::from(screening.trucks[task as usize][0] == 0)].entry
        };
        let ports: Vec<Port> = tasks.iter().map(entry).collect();
        let mut spots = vec![Spot::default(); problem.tasks.len()];
        let (mut landmark, mut nearest) = (problem.trucks[0].depot, vec![i32::MAX; ports.len()]);
        let axes: [Vec<i32>; LANDMARKS] = std::array::from_fn(|_| {
            let distances = engine.table(&[landmark], &ports, Heading::FromRows, Threads::One).distance.entries;
            nearest.iter_mut().zip(&distances).for_each(|(nearest, &distance)| *nearest = distance.min(*nearest));
            landmark = nearest.iter().zip(&ports).max().map_or(landmark, |(_, &port)| port);
            distances
        });
        for (place, &task) in tasks.iter().enumerate() {
            spots[task as usize] = axes.each_ref().map(|distances| distances[place] as f32);
        }
        let mut layout = Self { spots, visits: Vec::new() };
        let pieces = tasks.len().div_ceil(8);
        layout.bisect(&mut tasks, pieces);
        layout.visits = tasks.into_iter().flat_map(|task| visits_to(engine, task)).collect();
        layout
    }

    /// Orders the tasks so that they fall into compact pieces of equal size, and returns the sizes.
    pub fn bisect(&self, tasks: &mut [u32], pieces: usize) -> Vec<usize> {
        if pieces <= 1 || tasks.len() <= 1 {
            return vec![tasks.len()];
        }
        let spot = |task: u32| &self.spots[task as usize];
        let furthest = |from: u32| {
            tasks.iter().copied().max_by_key(|&task| (apart(spot(from), spot(task)) as u64, task)).unwrap_or(from)
        };
        let pole = furthest(tasks[0]);
        let poles = [spot(pole), spot(furthest(pole))];
        let along = |task: u32| {
            (0..LANDMARKS)
                .map(|axis| f64::from(spot(task)[axis]) * f64::from(poles[1][axis] - poles[0][axis]))
                .sum::<f64>()
        };
        tasks.sort_by_cached_key(|&task| (along(task) as i64, task));
        let (near, far) = tasks.split_at_mut(tasks.len() * (pieces / 2) / pieces);
        [self.bisect(near, pieces / 2), self.bisect(far, pieces - pieces / 2)].concat()
    }
}

/// A task with one pattern has its days fixed; any other is free to choose.
pub(crate) fn visits_to(engine: &Engine, task: u32) -> impl Iterator<Item = Visit> {
    let details = &engine.problem().tasks[task as usize];
    let mut fixed = crate::bits::members(if let [days] = details.patterns[..] { days.into() } else { 0 });
    (0..details.frequency()).map(move |_| Visit { task, day: fixed.next().map(|day| day as u32) })
}
