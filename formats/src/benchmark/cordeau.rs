//! Cordeau's files: `type m n t`, then `D Q` for each day, depot or kind of vehicle, then a row for each node.

use dustcart_core::model::{Rounding, limits};

use super::customers::{Node, Vehicles, into_input};
use super::header::missing;
use super::source::{Line, Source, words};
use super::vrplib::read_window;
use crate::{Input, InputError};

/// What `t` counts, and a customer's list chooses among.
#[derive(Clone, Copy, PartialEq)]
enum Choice {
    Nothing,
    Days,
    Depots,
    Vehicles,
}

pub fn starts(source: Source<'_>) -> bool {
    let is_numbers = |line: Option<Line>, count: usize| {
        line.is_some_and(|line| words(line.text).map(|word| word.parse::<f64>().is_ok()).eq(vec![true; count]))
    };
    let mut lines = source.lines().filter(|line| !line.is_comment());
    is_numbers(lines.next(), 4) && is_numbers(lines.next(), 2)
}

pub fn read(source: Source<'_>, rounding: Rounding) -> Result<Input, InputError> {
    let mut lines = source.lines().filter(|line| !line.is_comment());
    let mut next = |what: &str| lines.next().ok_or_else(|| missing(source, what));
    let top = next("its first line")?;
    let [kind, vehicles, customers, choices] = top.columns(["type", "vehicles", "customers", "days or depots"])?;
    let kind = top.count("the type", kind, 7)?;
    let (choice, has_windows) = ([Choice::Nothing, Choice::Days, Choice::Depots, Choice::Vehicles][kind % 4], kind > 3);
    let choices = top.count("the number of days, depots or kinds of vehicle", choices, limits::DAYS as usize)?.max(1);
    let count = top.count("the number of vehicles", vehicles, limits::TASKS / choices)?;
    let customers = top.count("the number of customers", customers, limits::TASKS)?;

    let mut fleet: Vec<Vehicles> = Vec::new();
    for index in 0..choices {
        let line = next("a duration and a capacity")?;
        let [duration, capacity] = line.columns(["duration", "capacity"])?;
        let duration =
            Some(line.amount("the duration", duration, limits::QUANTITY)?).filter(|&duration| duration > 0.0);
        let capacity = line.amount("the capacity", capacity, limits::QUANTITY)?;
        let depot = if choice == Choice::Depots && index > 0 { customers + index } else { 0 };
        if index == 0 || matches!(choice, Choice::Depots | Choice::Vehicles) {
            fleet.push(Vehicles { depot, count, capacity, duration });
        } else if (duration, capacity) != (fleet[0].duration, fleet[0].capacity) {
            return Err(line.fault("limits that change from day to day are not supported; make them alike"));
        }
    }
    let rows = customers + if choice == Choice::Depots { choices } else { 1 };
    let all = format!("the {rows} rows that line {} announces", top.number);
    let mut nodes =
        (0..rows).map(|_| read_row(next(&all)?, choice, choices, has_windows)).collect::<Result<Vec<_>, _>>()?;
    if let Some(line) = lines.next() {
        return Err(line.fault(format!("this is one more than {all}; remove it, or correct the count")));
    }
    if choice == Choice::Depots {
        // With a depot in front, each customer's place is its number.
        nodes[..=customers].rotate_right(1);
    }
    let mut input = into_input("", &nodes, &fleet, rounding)?;
    if choice == Choice::Days {
        input.problem.days = choices as u32;
    }
    Ok(input)
}

/// `i x y d q f a list`, and the window's two ends.
fn read_row(line: Line<'_>, choice: Choice, choices: usize, has_windows: bool) -> Result<Node<'_>, InputError> {
    let malformed = || {
        let window = if has_windows { ", earliest start, latest start" } else { "" };
        line.fault(format!(
            "the row has {} values; give it: customer, x, y, service time, demand, visits, the number of combinations, \
             each combination{window}",
            words(line.text).count()
        ))
    };
    let mut values: Vec<&str> = words(line.text).take(limits::PATTERNS + 10).collect();
    let window = values.split_off(values.len().saturating_sub(if has_windows { 2 } else { 0 }));
    let (&first, rest) = values.split_first_chunk().ok_or_else(malformed)?;
    let [id, x, y, service, demand] = first;
    let mut node = Node::read(line, [id, x, y, demand, service])?;
    if let [opens, closes] = window[..] {
        node.window = Some(read_window(line, opens, closes)?);
    }
    let (visits, list) = match rest {
        [] if choice != Choice::Days => return Ok(node),
        [visits, count, list @ ..] if count.parse() == Ok(list.len()) => (visits, list),
        _ => return Err(malformed()),
    };
    let visits = line.count("the number of visits", visits, if choice == Choice::Days { choices } else { 1 })?;
    let mut sets = Vec::new();
    for word in list {
        // The highest bit is the first day, depot or kind.
        let set = (line.count("a combination", word, (1 << choices) - 1)? as u32).reverse_bits() >> (32 - choices);
        if set.count_ones() as usize != visits {
            return Err(line.fault(format!("combination {word} does not make {visits} visit(s); correct one of them")));
        }
        sets.push(set);
    }
    let any = sets.iter().fold(0, |any, set| any | set);
    match choice {
        Choice::Days if sets.is_empty() && visits > 1 => return Err(malformed()),
        Choice::Days => node.patterns = sets,
        Choice::Depots | Choice::Vehicles if any != 0 && any.count_ones() as usize != choices => {
            node.trucks = Some((0..choices).filter(|kind| any >> kind & 1 == 1).collect())
        }
        _ => {}
    }
    Ok(node)
}
