//! microlp, which needs nothing installed.

use std::time::{Duration, Instant};

use microlp::{ComparisonOp, OptimizationDirection, Problem, ResumeOptions, SolveOptions, Variable};

use super::Answer;
use crate::program::{Column, Program};
use crate::watch::Watch;

/// After each turn it hands over what it has, and ends if nobody waits for more.
const SHORTEST_TURN: Duration = Duration::from_millis(50);
const LONGEST_TURN: Duration = Duration::from_secs(1);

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
    let (began, left) = (Instant::now(), watch.left());
    // Turns shorten towards the deadline, so that the last answer before it is a recent one.
    let turn = move || Some((left.saturating_sub(began.elapsed()) / 2).clamp(SHORTEST_TURN, LONGEST_TURN));
    let mut options = SolveOptions::default();
    options.time_limit = turn();
    options.warm_start = start.map(|values| variables.iter().copied().zip(values.iter().copied()).collect());
    let last = watch.last_of(move |answers| {
        let mut result = problem.solve_with(options);
        let failure = loop {
            let outcome = match result {
                Ok(outcome) => outcome,
                Err(microlp::Error::Infeasible) => break Ok(Answer { is_final: true, ..Answer::NOTHING }),
                Err(error) => break Err(error),
            };
            let values = outcome.solution().map(|found| variables.iter().map(|&one| found.var_value(one)).collect());
            let optimum = outcome.solution().filter(|_| outcome.is_optimal()).map(|found| found.objective());
            let lower_bound = optimum.or(outcome.stats().best_bound).unwrap_or(0.0);
            let answer = Answer { values, lower_bound, is_final: optimum.is_some() };
            if answers.send(Ok(answer)).is_err() || outcome.is_optimal() {
                return;
            }
            let mut options = ResumeOptions::default();
            options.time_limit = turn();
            result = outcome.resume_with(options);
        };
        _ = answers.send(failure);
    });
    last.unwrap_or(Ok(Answer::NOTHING))
}
