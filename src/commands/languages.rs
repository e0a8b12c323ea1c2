//! `bigstep languages`

use bigstep_semantics::{BUILT_IN, Language, built_in_source};

use crate::failure::{Answer, Failure};
use crate::input::unknown_language;
use crate::output::write_to;

/// List the built-in languages, or print the file of one
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bigstep languages simp -o mine.lang")]
pub struct Languages {
    /// The language whose file to print
    name: Option<String>,
    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<std::path::PathBuf>,
}

impl Languages {
    pub fn run(self) -> Result<Answer, Failure> {
        let text = match &self.name {
            Some(name) => built_in_source(name).ok_or_else(|| unknown_language(name))?.to_owned(),
            None => {
                let width = BUILT_IN.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
                let languages = BUILT_IN.iter().filter_map(|(name, _)| Language::built_in(name));
                languages.map(|language| format!("{:width$}  {}\n", language.name(), language.about())).collect()
            }
        };
        write_to(self.output.as_deref(), text.as_bytes())?;
        Ok(Answer::Yes)
    }
}
