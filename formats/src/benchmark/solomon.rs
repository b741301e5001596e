//! Solomon's files, and Gehring and Homberger's: a name, the fleet, then a row for the depot and each customer.

use dustcart_core::model::{Rounding, limits};

use super::customers::{Node, Vehicles, into_input};
use super::header::{missing, skip_remark};
use super::source::{Line, Source, words};
use super::vrplib::read_window;
use crate::{Input, InputError};

pub fn is_fleet_titles(line: Line<'_>) -> bool {
    words(line.text).take(3).map(str::to_ascii_uppercase).eq(["NUMBER", "CAPACITY"])
}

pub fn read(source: Source<'_>, rounding: Rounding) -> Result<Input, InputError> {
    let is_title = |line: &Line| {
        let first = words(line.text).next().unwrap_or_default().trim_end_matches(':').to_ascii_uppercase();
        line.is_comment() || ["VEHICLE", "CUSTOMER", "CUST"].contains(&first.as_str())
    };
    let mut lines = source.lines().filter(|line| !is_title(line));
    let above = lines.by_ref().take_while(|&line| !is_fleet_titles(line));
    let name = above.reduce(|first, _| first).map_or("", |line| line.text);
    let line = lines.next().ok_or_else(|| missing(source, "the number of vehicles and their capacity"))?;
    let [count, capacity] = line.columns(["number of vehicles", "capacity"])?;
    let vehicles = Vehicles {
        depot: 0,
        count: line.count("the number of vehicles", count, limits::TASKS)?,
        capacity: line.amount("the capacity", capacity, limits::QUANTITY)?,
        duration: None,
    };
    let mut nodes = Vec::new();
    for line in lines {
        if !line.starts_with_number() {
            skip_remark(line, "Solomon")?;
        } else if nodes.len() > limits::TASKS {
            return Err(line.fault(format!("there are over {} customers; list fewer", limits::TASKS)));
        } else {
            let [id, x, y, demand, opens, closes, service] =
                line.columns(["customer", "x", "y", "demand", "ready time", "due date", "service time"])?;
            let mut node = Node::read(line, [id, x, y, demand, service])?;
            node.window = Some(read_window(line, opens, closes)?);
            nodes.push(node);
        }
    }
    if nodes.is_empty() {
        return Err(missing(source, "the depot's row"));
    }
    into_input(name, &nodes, &[vehicles], rounding)
}
