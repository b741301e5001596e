//! The command line: one file for each command.

mod bench;
mod bound;
mod check;
mod compare;
mod demo;
mod export;
mod generate;
mod import;
mod init;
mod simulate;
mod solve;
mod speedup;
mod tune;

use std::ffi::OsString;

use clap::Parser;
use dustcart_planner::Stopwatch;

use crate::cluster::{Loopback, coordinator, jobs, worker};
use crate::terminal::{Exit, note};

/// Plans a city's waste collection, on one machine or a cluster.
#[derive(Parser)]
#[command(version)]
enum Command {
    /// Plan a built-in town and write its report
    Demo(demo::Arguments),
    /// Write a first scenario for a table of containers
    Init(init::Arguments),
    /// Plan a scenario or a benchmark file
    Solve(Box<solve::Arguments>),
    /// Re-price a plan and list every broken rule, or verify a bound
    Check(check::Arguments),
    /// Prove a lower bound on the cost
    Bound(bound::Arguments),
    /// Drive a plan many times with random loads
    Simulate(simulate::Arguments),
    /// Compare fronts, or repeated runs of several methods
    Compare(Box<compare::Arguments>),
    /// Choose a published annealer's parameters by a Taguchi design
    Tune(Box<tune::Arguments>),
    /// Measure speed-up over thread or worker counts
    Speedup(speedup::Arguments),
    /// Solve a folder of instances and set the costs beside reference values
    Bench(Box<bench::Arguments>),
    /// Write a made-up problem
    Generate(generate::Arguments),
    /// Write the exact model as an LP or MPS file, or a street problem as a VRPLIB file
    Export(export::Arguments),
    /// Read a solver's solution of the exact model as a plan
    Import(import::Arguments),
    /// Keep a cluster's jobs and hand their work to workers
    Coordinator(coordinator::Arguments),
    /// Compute for a coordinator
    Worker(worker::Arguments),
    /// List, watch, fetch, extend or cancel a coordinator's jobs
    Jobs(jobs::Arguments),
}

/// Runs the `dustcart` command on these arguments, and returns its exit code. It takes over the process's signals and
/// threads, and is no part of the stable API. `program` is the words that start it, unless it is this process's binary.
pub fn command(program: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    // A time limit covers reading too, so the clock starts before anything else.
    let stopwatch = Stopwatch::start();
    let words = [vec!["dustcart".into()], arguments].concat();
    let ended = match Command::parse_from(&words) {
        Command::Demo(arguments) => demo::run(&arguments, stopwatch),
        Command::Init(arguments) => init::run(&arguments),
        Command::Solve(arguments) => solve::run(&arguments, stopwatch),
        Command::Check(arguments) => check::run(&arguments),
        Command::Bound(arguments) => bound::run(&arguments, &stopwatch),
        Command::Simulate(arguments) => simulate::run(&arguments),
        Command::Compare(arguments) => compare::run(&arguments, &words),
        Command::Tune(arguments) => tune::run(&arguments),
        Command::Speedup(arguments) => speedup::run(&arguments, &Loopback(program)),
        Command::Bench(arguments) => bench::run(&arguments),
        Command::Generate(arguments) => generate::run(&arguments),
        Command::Export(arguments) => export::run(&arguments),
        Command::Import(arguments) => import::run(&arguments),
        Command::Coordinator(arguments) => coordinator::run(&arguments),
        Command::Worker(arguments) => worker::run(&arguments),
        Command::Jobs(arguments) => jobs::run(&arguments),
    };
    let exit: Exit = ended.unwrap_or_else(|failure| {
        note(format_args!("error: {}", failure.message));
        failure.cause.into()
    });
    exit as u8
}
