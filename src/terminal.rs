//! The terminal: messages, colour, width and progress.

use std::io::{IsTerminal, Write};
use std::path::Path;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Writes a message to standard error. If that is closed, nobody is left to tell.
pub fn tell(message: &str) {
    let _ = writeln!(std::io::stderr(), "{message}");
}

pub fn wants_colour(stream: &impl IsTerminal) -> bool {
    let is_off = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
        || std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    stream.is_terminal() && !is_off
}

/// The terminal's width, if that is where a result with this `--output` goes.
pub fn columns(output: Option<&Path>) -> Option<usize> {
    let to_terminal = output.is_none_or(|path| path == Path::new("-")) && std::io::stdout().is_terminal();
    let (terminal_size::Width(columns), _) = terminal_size::terminal_size().filter(|_| to_terminal)?;
    Some(columns.into())
}

/// A bar on standard error, if that is a terminal. It goes when it is dropped.
pub fn progress(what: &'static str, length: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg:16} {wide_bar} {pos}/{len}").expect("the template is fixed");
    ProgressBar::new(length as u64).with_style(style).with_message(what).with_finish(ProgressFinish::AndClear)
}
