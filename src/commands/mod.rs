//! One module for each command.

mod check;
mod derive;
mod drawing;
mod languages;
mod lint;
mod render;
mod rules;
mod trace;

use crate::failure::{Answer, Failure};

#[derive(clap::Subcommand)]
pub enum Command {
    Derive(derive::Derive),
    Check(check::Check),
    Render(render::Render),
    Trace(trace::TraceCommand),
    Rules(rules::Rules),
    Languages(languages::Languages),
    Lint(lint::Lint),
}

impl Command {
    pub fn run(self) -> Result<Answer, Failure> {
        match self {
            Command::Derive(command) => command.run(),
            Command::Check(command) => command.run(),
            Command::Render(command) => command.run(),
            Command::Trace(command) => command.run(),
            Command::Rules(command) => command.run(),
            Command::Languages(command) => command.run(),
            Command::Lint(command) => command.run(),
        }
    }
}
