//! The `dustcart` command.

fn main() -> std::process::ExitCode {
    dustcart::command(Vec::new(), std::env::args_os().skip(1).collect()).into()
}
