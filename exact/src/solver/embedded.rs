//! microlp, which needs nothing installed.

use std::time::Duration;

use microlp::{ComparisonOp, OptimizationDirection, Problem, ResumeOptions, SolveOptions, Variable};

use super::Answer;
use crate::program::{Column, Program};
use crate::watch::Watch;

/// It is stopped this often, to see whether the user has had enough.
const TURN: Duration = Duration::from_secs(1);

/// The first variables are `fixed`.
pub(super) fn solve(
    program: &Program,
    fixed: &[bool],
    start: Option<&[f64]>,
    watch: Watch,
) -> Result<Answer, microlp::Error> {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let variable = |(number, column): (usize, &Column)| match fixed.get(number) {
        Some(&value) => problem.add_var(column.cost, (value.into(), value.into())),
        None if column.is_whole => problem.add_integer_var(column.cost, (0.0, column.most)),
        None => problem.add_var(column.cost, (0.0, column.most)),
    };
    let variables: Vec<Variable> = program.columns.iter().enumerate().map(variable).collect();
    for row in &program.rows {
        let terms = row.terms.iter().map(|&(variable, factor)| (variables[variable.0], factor));
        problem.add_constraint(terms, if row.is_equation { ComparisonOp::Eq } else { ComparisonOp::Le }, row.limit);
    }
    let mut options = SolveOptions::default();
    options.time_limit = Some(watch.left().min(TURN));
    options.warm_start = start.map(|values| variables.iter().copied().zip(values.iter().copied()).collect());
    let mut outcome = problem.solve_with(options);
    loop {
        outcome = match outcome {
            Ok(outcome) if outcome.is_optimal() || watch.is_over() => {
                let values =
                    outcome.solution().map(|found| variables.iter().map(|&one| found.var_value(one)).collect());
                let optimum = outcome.solution().filter(|_| outcome.is_optimal()).map(|found| found.objective());
                let lower_bound = optimum.or(outcome.stats().best_bound).unwrap_or(0.0);
                return Ok(Answer { values, lower_bound, is_final: optimum.is_some() });
            }
            Ok(outcome) => {
                let mut options = ResumeOptions::default();
                options.time_limit = Some(watch.left().min(TURN));
                outcome.resume_with(options)
            }
            Err(microlp::Error::Infeasible) => return Ok(Answer { is_final: true, ..Answer::NOTHING }),
            Err(error) => return Err(error),
        };
    }
}
