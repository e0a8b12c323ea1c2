//! One module for each command.

mod derive;
mod languages;

use crate::failure::{Answer, Failure};

#[derive(clap::Subcommand)]
pub enum Command {
    Derive(derive::Derive),
    Languages(languages::Languages),
}

impl Command {
    pub fn run(self) -> Result<Answer, Failure> {
        match self {
            Command::Derive(command) => command.run(),
            Command::Languages(command) => command.run(),
        }
    }
}
