//! What every command shows its user.

mod exit;
mod lines;
mod progress;
mod results;

pub use exit::{Exit, SetUp, catch_signals};
pub use lines::{Stderr, note, say, warn};
pub use progress::ProgressBar;
pub use results::{floor, make_folder, publish, save, say_dropped};
