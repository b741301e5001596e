//! The `dustcart` command.

mod cli;
mod cluster;

fn main() -> std::process::ExitCode {
    cli::main()
}
