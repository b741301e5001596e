//! `dustcart export`.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use dustcart_exact::{Goal, Measure, Model};
use dustcart_formats::benchmark::export::Transformation;
use dustcart_formats::{InputError, atomic};
use dustcart_planner::{Failure, Loaded};

use crate::options::values::named;
use crate::options::{ComputeOptions, InputOptions};
use crate::terminal::{Exit, note, say, warn};

#[derive(clap::Args)]
pub struct Arguments {
    /// FILE.lp or FILE.mps for the exact model; else VRPLIB, and FILE.nodes.json names its nodes [default: standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// What the exact model minimises [default: cost]
    #[arg(long, value_name = "NAME", value_parser = named([("cost", Measure::Cost), ("longest", Measure::Longest)]))]
    objective: Option<Measure>,
    /// VRPLIB: multiply distances and loads; 2 makes the halves whole, for solvers that take only integers
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    scale: u32,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    compute: ComputeOptions,
}

pub fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    arguments.compute.apply()?;
    let loaded = arguments.input.load()?;
    let ends_in = |ending: &str| {
        arguments.out.as_deref().filter(|path| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending)))
    };
    match (ends_in("lp"), ends_in("mps"), arguments.objective) {
        (Some(path), ..) => return write_model(arguments, &loaded, path, Model::write_lp),
        (_, Some(path), _) => return write_model(arguments, &loaded, path, Model::write_mps),
        (.., Some(_)) => {
            return Err(Failure::bad_input("--objective is for the exact model; give --out FILE.lp or FILE.mps"));
        }
        _ => {}
    }
    let transformation = Transformation::new(&loaded.engine)
        .map_err(|cause| InputError::in_file(&arguments.input.input, format!("cannot be exported: {cause}")))?;
    for omission in transformation.omissions() {
        warn(format_args!("the exported file leaves out {omission}"));
    }
    if transformation.pairs() > 0 {
        let last = 2 * transformation.pairs() + 1;
        note(format_args!("note: nodes 2 to {last} are pairs; a solver must keep each pair adjacent on one route"));
    }
    let write_to = |target: &mut dyn Write| {
        let mut buffered = BufWriter::new(target);
        transformation.write_vrplib(arguments.scale, &mut buffered)?;
        buffered.flush()
    };
    let Some(path) = &arguments.out else {
        write_to(&mut io::stdout().lock())?;
        return Ok(Exit::Done);
    };
    let mut key = path.clone();
    key.as_mut_os_string().push(".nodes.json");
    let nodes =
        serde_json::json!({"format": 1, "scale": arguments.scale, "nodes": transformation.key(&loaded.annotations)});
    atomic::write(&key, format!("{nodes:#}\n"))?;
    atomic::stream(path, write_to)?;
    say(format_args!("wrote {} and {}", path.display(), key.display()));
    Ok(Exit::Done)
}

type Writer = fn(&Model, &mut dyn Write) -> io::Result<()>;

fn write_model(arguments: &Arguments, loaded: &Loaded, path: &Path, write: Writer) -> Result<Exit, Failure> {
    if arguments.scale != 1 {
        return Err(Failure::bad_input("the exact model keeps the input's units; leave out --scale"));
    }
    let (engine, goal) =
        (&loaded.engine, Goal { minimise: arguments.objective.unwrap_or_default(), ..Goal::default() });
    note(format_args!("note: building the model; finding its cuts can take some seconds"));
    let model =
        Model::new(engine, goal).map_err(|error| InputError::in_file(&arguments.input.input, error.to_string()))?;
    let mut required = (0..).zip(&engine.problem().tasks).filter(|(_, task)| task.skip_cost.is_none());
    if let Some((number, task)) = required.find(|&(number, _)| engine.obstacle(number).is_lasting()) {
        let reason = loaded.annotations.why_left_out(engine, number);
        warn(format_args!("the model must serve task {:?}, and may have no solution: {reason}", task.id));
    }
    atomic::stream(path, |file| {
        let mut buffered = BufWriter::new(file);
        write(&model, &mut buffered)?;
        buffered.flush()
    })?;
    let (variables, rows) = model.size();
    say(format_args!("wrote {}, with {variables} variables and {rows} rows", path.display()));
    Ok(Exit::Done)
}
