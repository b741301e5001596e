//! Cuts a finished route into fills: what one compartment collects between two emptyings. A truck with a single
//! chamber has one for each trip.

use std::ops::Range;

use crate::bits::members;
use crate::model::{Load, Problem, Route, Stop, Task, limits};

pub(crate) struct Fill<'a> {
    problem: &'a Problem,
    route: &'a Route,
    positions: Range<usize>,
    /// The fraction of its compartment, if the truck has compartments.
    compartment: Option<u8>,
}

/// Those that are not empty, in the order in which they are emptied.
pub(crate) fn fills<'a>(problem: &'a Problem, route: &'a Route) -> impl Iterator<Item = Fill<'a>> {
    let (has_compartments, all) =
        (problem.trucks[route.truck as usize].has_compartments(), (1 << problem.fraction_count()) - 1);
    let mut firsts = [0; limits::FRACTIONS];
    let ends = (0..=route.stops.len()).filter_map(move |end| match route.stops.get(end) {
        Some(Stop::Serve { .. } | Stop::Break) => None,
        _ if !has_compartments => Some((end, 1)),
        Some(&Stop::Unload { site }) => Some((end, problem.sites[site as usize].accepts.map_or(all, u64::from) & all)),
        None => Some((end, all)),
    });
    let emptied = move |(end, compartments): (usize, u64)| {
        let began = firsts;
        members(compartments).for_each(|fraction| firsts[fraction] = end + 1);
        members(compartments).map(move |fraction| Fill {
            problem,
            route,
            positions: began[fraction]..end,
            compartment: has_compartments.then_some(fraction as u8),
        })
    };
    ends.flat_map(emptied).filter(|fill| fill.tasks().next().is_some())
}

impl Fill<'_> {
    /// The position of the unloading that empties it, or the route's length if it is taken home.
    pub fn emptied(&self) -> usize {
        self.positions.end
    }

    /// Of its compartment; zero for a single chamber.
    pub fn fraction(&self) -> u8 {
        self.compartment.unwrap_or(0)
    }

    pub fn capacity(&self) -> Load {
        self.problem.trucks[self.route.truck as usize].capacity_for(self.fraction())
    }

    /// Each with its position, its task and its approach.
    pub fn visits(&self) -> impl Iterator<Item = (usize, u32, u8)> {
        let is_held = |task: u32| self.compartment.is_none_or(|own| self.problem.tasks[task as usize].fraction == own);
        self.positions.clone().filter_map(move |position| match self.route.stops[position] {
            Stop::Serve { task, approach } if is_held(task) => Some((position, task, approach)),
            _ => None,
        })
    }

    pub fn tasks(&self) -> impl Iterator<Item = &Task> {
        self.visits().map(|(_, task, _)| &self.problem.tasks[task as usize])
    }
}
