//! `bigstep lint`

use std::path::PathBuf;

use crate::failure::{Answer, Failure};
use crate::input::Loaded;
use crate::limits::Files;
use crate::output::print;
use crate::terminal::wants_colour;

/// Look for likely faults in a language file
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bigstep lint course.lang")]
pub struct Lint {
    /// A built-in language, or a language file
    #[arg(value_name = "NAME|FILE", required_unless_present = "language", conflicts_with = "language")]
    file: Option<PathBuf>,
    /// The same, as the other commands take it
    #[arg(short, long, value_name = "NAME|FILE")]
    language: Option<PathBuf>,
    #[command(flatten)]
    files: Files,
}

impl Lint {
    pub fn run(self) -> Result<Answer, Failure> {
        let loaded = Loaded::read(&self.file.or(self.language).unwrap_or_default(), self.files)?;
        let warnings = loaded.warnings(wants_colour(&std::io::stdout()));
        if warnings.is_empty() {
            print(format!("{}: {} rules, no warnings\n", loaded.language.name(), loaded.language.rules().len()))?;
            return Ok(Answer::Yes);
        }
        print(warnings.join("\n") + "\n")?;
        Ok(Answer::No)
    }
}
