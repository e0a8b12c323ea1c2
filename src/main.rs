//! The command line: arguments, files and exit codes.

mod commands;
mod course_files;
mod drawing;
mod failure;
mod format;
mod input;
mod limits;
mod output;
mod serve;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

/// Build, check, draw, test and grade derivations.
#[derive(Parser)]
#[command(
    version,
    after_help = "Example:\n  bigstep derive -e 'let x = 5 in (x := x + 3)' -m '{x -> 17}'\n\n\
    Exit status: 0 yes, 1 no, 2 could not answer."
)]
struct Arguments {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    match Arguments::parse().command.run() {
        Ok(answer) => answer.into(),
        Err(failure) => failure.report(),
    }
}
