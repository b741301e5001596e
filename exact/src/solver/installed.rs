//! Runs a solver's own program on files in a temporary folder.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::Duration;

use super::{Answer, Solver};
use crate::program::Program;
use crate::program::values;
use crate::watch::Watch;

/// A solver looks at its clock only now and then, and has yet to write its answer. So it is told only this share of the
/// time, and stopped when all of it is gone.
const SHARE_TOLD: f64 = 0.9;
const POLL: Duration = Duration::from_millis(10);
/// Logs round a bound to three decimals at worst.
const ROUNDING: f64 = 1e-3;

/// How to talk to one solver.
pub(super) struct Dialect {
    program: &'static str,
    /// Separated by commas. `TIME` stands for the seconds that it has, and `START` for the arguments that read a start.
    arguments: &'static str,
    start: &'static str,
    /// The head of a start with so many variables, and whether its lines are numbered.
    start_head: fn(usize) -> String,
    is_numbered: bool,
    /// What its log says at the end.
    optimal: &'static str,
    infeasible: &'static [&'static str],
    out_of_time: &'static str,
    before_bound: &'static str,
}

const HIGHS_OPTIONS: &str = "mip_rel_gap = 0\n";

const HIGHS: Dialect = Dialect {
    program: "highs",
    arguments: "--options_file,highs.txt,--time_limit,TIME,START,--solution_file,found.sol,model.mps",
    start: "--read_solution_file,start.sol",
    start_head: |count| {
        format!("Model status\nUnknown\n\n# Primal solution values\nFeasible\nObjective 0\n# Columns {count}\n")
    },
    is_numbered: false,
    optimal: "Status Optimal",
    infeasible: &["Status Infeasible", "Status Primal infeasible or unbounded"],
    out_of_time: "Status Time limit reached",
    before_bound: "Dual bound",
};

const SCIP: Dialect = Dialect {
    program: "scip",
    arguments: "-c,read model.mps,START,-c,set limits time TIME,-c,optimize,-c,write solution found.sol,-c,quit",
    start: "-c,read start.sol",
    start_head: |_| String::new(),
    is_numbered: false,
    optimal: "[optimal solution found]",
    infeasible: &["[infeasible]"],
    out_of_time: "[time limit reached]",
    before_bound: "Dual Bound :",
};

const CBC: Dialect = Dialect {
    program: "cbc",
    arguments: "model.mps,START,-timeMode,elapsed,-seconds,TIME,-solve,-solution,found.sol",
    start: "-mipstart,start.sol",
    start_head: |_| "Stopped - objective value 0\n".into(),
    is_numbered: true,
    optimal: "Result - Optimal solution found",
    infeasible: &["Problem proven infeasible", "Problem is infeasible", "relaxation infeasible", "says infeasible"],
    out_of_time: "Result - Stopped on time",
    before_bound: "Lower bound:",
};

const GUROBI: Dialect = Dialect {
    program: "gurobi_cl",
    arguments: "MIPGap=0,TimeLimit=TIME,START,ResultFile=found.sol,model.mps",
    start: "InputFile=start.sol",
    start_head: |_| String::new(),
    is_numbered: false,
    optimal: "Optimal solution found",
    infeasible: &["Model is infeasible"],
    out_of_time: "Time limit reached",
    before_bound: "best bound",
};

impl Dialect {
    pub fn of(solver: Solver) -> Option<Self> {
        match solver {
            Solver::Highs => Some(HIGHS),
            Solver::Scip => Some(SCIP),
            Solver::Cbc => Some(CBC),
            Solver::Gurobi => Some(GUROBI),
            Solver::Microlp => None,
        }
    }

    pub fn path(&self) -> Option<PathBuf> {
        let (folders, name) = (std::env::var_os("PATH")?, [self.program, std::env::consts::EXE_SUFFIX].concat());
        std::path::absolute(
            std::env::split_paths(&folders).map(|folder| folder.join(&name)).find(|path| path.is_file())?,
        )
        .ok()
    }

    pub fn solve(&self, program: &Program, start: Option<&[f64]>, watch: Watch) -> io::Result<Answer> {
        let folder = tempfile::tempdir()?;
        let path = |name: &str| folder.path().join(name);
        write(&path("model.mps"), |out| program.write_mps(out))?;
        fs::write(path("highs.txt"), HIGHS_OPTIONS)?;
        if let Some(values) = start {
            write(&path("start.sol"), |out| self.write_start(out, program, values))?;
        }
        let Some(status) = self.run(folder.path(), start.is_some(), watch)? else { return Ok(Answer::NOTHING) };
        let read = |name: &str| fs::read(path(name)).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        self.answer(program, status, &read("log.txt")?, &read("found.sol").unwrap_or_default())
    }

    fn write_start(&self, out: &mut dyn Write, program: &Program, values: &[f64]) -> io::Result<()> {
        write!(out, "{}", (self.start_head)(values.len()))?;
        for (number, (column, &value)) in program.columns.iter().zip(values).enumerate() {
            let number = if self.is_numbered { format!("{number} ") } else { String::new() };
            writeln!(out, "{number}{} {}", column.name, if column.is_whole { value.round() } else { value })?;
        }
        Ok(())
    }

    /// `None` if it had to be stopped.
    fn run(&self, folder: &Path, has_start: bool, watch: Watch) -> io::Result<Option<ExitStatus>> {
        let seconds = format!("{:.2}", (watch.left().as_secs_f64() * SHARE_TOLD).max(0.01));
        let arguments =
            self.arguments.replace("START", if has_start { self.start } else { "" }).replace("TIME", &seconds);
        let log = File::create(folder.join("log.txt"))?;
        let mut child = Command::new(self.path().unwrap_or_else(|| self.program.into()))
            .args(arguments.split(',').filter(|argument| !argument.is_empty()))
            .current_dir(folder)
            .stdin(Stdio::null())
            .stderr(log.try_clone()?)
            .stdout(log)
            .spawn()?;
        while !watch.is_over() {
            if let Some(status) = child.try_wait()? {
                // Ctrl-C reaches the solver too.
                return Ok(Some(status).filter(|_| !watch.host.is_interrupted()));
            }
            std::thread::sleep(POLL);
        }
        child.kill()?;
        child.wait().map(|_| None)
    }

    fn answer(&self, program: &Program, status: ExitStatus, log: &str, solution: &str) -> io::Result<Answer> {
        let words = log.split_whitespace().collect::<Vec<_>>().join(" ");
        let is_optimal = words.contains(self.optimal);
        if !is_optimal && !words.contains(self.out_of_time) {
            if self.infeasible.iter().any(|verdict| words.contains(verdict)) {
                return Ok(Answer { is_final: true, ..Answer::NOTHING });
            }
            let last = log.lines().rfind(|line| !line.trim().is_empty()).unwrap_or("nothing").trim();
            return Err(io::Error::other(format!("it ended with {status}, and last said {last:?}")));
        }
        let numbers: HashMap<&str, usize> = program.columns.iter().map(|column| &*column.name).zip(0..).collect();
        let mut values = None;
        // CBC writes its relaxation if it has nothing better.
        if !solution.contains("no integer solution") {
            for found in values::read(solution, |word| numbers.contains_key(word)).map_err(io::Error::other)? {
                values.get_or_insert_with(|| vec![0.0; numbers.len()])[numbers[found.name]] = found.value;
            }
        }
        if is_optimal {
            let values = values.ok_or_else(|| io::Error::other("it wrote no solution"))?;
            let lower_bound = program.objective(&values);
            return Ok(Answer { values: Some(values), lower_bound, is_final: true });
        }
        let after = words.rsplit_once(self.before_bound).and_then(|(_, after)| after.split([' ', ',']).nth(1));
        // SCIP's infinity is a finite number.
        let bound = after.and_then(|number| number.parse().ok()).filter(|bound: &f64| bound.abs() < 1e19);
        Ok(Answer { values, lower_bound: bound.map_or(0.0, |bound| bound - ROUNDING), is_final: false })
    }
}

fn write(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    fill(&mut file)?;
    file.flush()
}
