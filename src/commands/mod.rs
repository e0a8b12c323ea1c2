//! One module for each command.

mod check;
mod denote;
mod derive;
mod exercise;
mod grade;
mod grammar;
mod languages;
mod lint;
mod manual;
mod platforms;
mod render;
mod rules;
mod serve;
mod test;
mod trace;

use crate::failure::{Answer, Failure};

#[derive(clap::Subcommand)]
pub enum Command {
    Derive(derive::Derive),
    Check(check::Check),
    Render(render::Render),
    Trace(trace::TraceCommand),
    Denote(denote::Denote),
    Test(test::Test),
    Rules(rules::Rules),
    Exercise(exercise::Exercise),
    Grade(grade::Grade),
    Gradescope(platforms::Gradescope),
    Prairielearn(platforms::Prairielearn),
    Autograde(platforms::Autograde),
    Languages(languages::Languages),
    Grammar(grammar::Grammar),
    Lint(lint::Lint),
    Completions(manual::Completions),
    Man(manual::Man),
    Serve(serve::Serve),
}

impl Command {
    pub fn run(self) -> Result<Answer, Failure> {
        match self {
            Command::Derive(command) => command.run(),
            Command::Check(command) => command.run(),
            Command::Render(command) => command.run(),
            Command::Denote(command) => command.run(),
            Command::Trace(command) => command.run(),
            Command::Test(command) => command.run(),
            Command::Rules(command) => command.run(),
            Command::Exercise(command) => command.run(),
            Command::Grade(command) => command.run(),
            Command::Gradescope(command) => command.run(),
            Command::Prairielearn(command) => command.run(),
            Command::Autograde(command) => command.run(),
            Command::Languages(command) => command.run(),
            Command::Grammar(command) => command.run(),
            Command::Lint(command) => command.run(),
            Command::Completions(command) => command.run(),
            Command::Man(command) => command.run(),
            Command::Serve(command) => command.run(),
        }
    }
}
