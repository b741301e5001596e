//! The solvers of mixed-integer programmes. None is written here.

mod embedded;
mod installed;

use std::fmt;

use crate::Error;
use crate::program::Program;
use crate::watch::Watch;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    Highs,
    Scip,
    Cbc,
    Gurobi,
    /// Built in, and far slower than the others.
    Microlp,
}

pub(crate) struct Answer {
    /// For each variable, if a solution was found.
    pub values: Option<Vec<f64>>,
    pub lower_bound: f64,
    /// The solution is optimal, or else there is none.
    pub is_final: bool,
}

impl Answer {
    const NOTHING: Self = Self { values: None, lower_bound: 0.0, is_final: false };
}

impl Solver {
    /// In the order in which they are looked for.
    pub const ALL: [Self; 5] = [Self::Highs, Self::Scip, Self::Cbc, Self::Gurobi, Self::Microlp];

    /// The first whose program is on the `PATH`.
    pub fn find() -> Self {
        Self::ALL.into_iter().find(|solver| solver.is_installed()).unwrap_or(Self::Microlp)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Highs => "highs",
            Self::Scip => "scip",
            Self::Cbc => "cbc",
            Self::Gurobi => "gurobi",
            Self::Microlp => "microlp",
        }
    }

    pub fn is_installed(self) -> bool {
        installed::Dialect::of(self).is_none_or(|dialect| dialect.path().is_some())
    }

    /// `start` fixes the first variables, all binary, of a solution to start from.
    pub(crate) fn solve(self, program: &Program, start: Option<&[bool]>, watch: Watch) -> Result<Answer, Error> {
        // Not every solver can complete a part of a solution.
        let start = start.and_then(|fixed| embedded::solve(program, fixed, None, watch.share(0.3)).ok()?.values);
        let answer = match installed::Dialect::of(self) {
            _ if watch.is_over() => Ok(Answer::NOTHING),
            Some(dialect) => dialect.solve(program, start.as_deref(), watch).map_err(|error| error.to_string()),
            None => embedded::solve(program, &[], start.as_deref(), watch).map_err(|error| error.to_string()),
        };
        let answer = answer.and_then(|answer| match answer {
            Answer { is_final: true, values: None, .. } if start.is_some() => {
                Err("it denies a solution that exists".into())
            }
            _ => Ok(answer),
        });
        answer.map_err(|cause| Error::Failed(format!("{self} failed: {cause}; choose another --solver")))
    }
}

/// An optimum of the programme with no variable held to whole numbers.
pub(crate) fn relax(program: &Program, watch: Watch) -> Option<Vec<f64>> {
    let mut relaxed = program.clone();
    relaxed.columns.iter_mut().for_each(|column| column.is_whole = false);
    embedded::solve(&relaxed, &[], None, watch).ok().filter(|answer| answer.is_final)?.values
}

impl fmt::Display for Solver {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}
