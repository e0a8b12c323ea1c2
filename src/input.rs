//! Languages and programs, as the command line names them.

use std::path::{Path, PathBuf};

use bigstep_semantics::{BUILT_IN, Diagnostic, GoalError, Language, Term, Terms, built_in_source, one_of};

use crate::failure::Failure;
use crate::limits::{Files, Limits};
use crate::terminal::{tell, wants_colour};

pub const DEFAULT_LANGUAGE: &str = BUILT_IN[0].0;

/// A text, with the name that messages call it by.
pub struct Text {
    pub name: String,
    pub text: String,
}

impl Text {
    /// The file's text, or else the value of `-e`.
    pub fn of(file: Option<&Path>, expression: Option<&str>, files: Files) -> Result<Text, Failure> {
        match file {
            Some(path) => files.read(path),
            None => Ok(Text { name: "-e".into(), text: expression.unwrap_or_default().into() }),
        }
    }

    pub fn error(&self, diagnostic: &Diagnostic) -> Failure {
        Failure::at(diagnostic, &self.name, &self.text)
    }
}

#[derive(clap::Args)]
pub struct LanguageChoice {
    /// A built-in language, or a language file [default: simp]
    #[arg(short, long, value_name = "NAME|FILE")]
    pub language: Option<PathBuf>,
}

impl LanguageChoice {
    /// The chosen name or path.
    pub fn path(&self) -> &Path {
        self.language.as_deref().unwrap_or(Path::new(DEFAULT_LANGUAGE))
    }

    pub fn load(&self, limits: Limits) -> Result<Loaded, Failure> {
        self.load_or(DEFAULT_LANGUAGE, limits)
    }

    /// The chosen language, or `default` if none was chosen, ready to work under `limits`.
    pub fn load_or(&self, default: &str, limits: Limits) -> Result<Loaded, Failure> {
        let loaded = Loaded::read_and_lint(self.language.as_deref().unwrap_or(Path::new(default)), limits.files)?;
        Ok(Loaded { language: limits.equip(loaded.language), file: loaded.file })
    }
}

/// A language with the text of its file, which errors about its rules point into.
pub struct Loaded {
    pub language: Language,
    pub file: Text,
}

impl Loaded {
    /// The built-in language with this name, or else the language file at this path.
    pub fn read(choice: &Path, files: Files) -> Result<Loaded, Failure> {
        let file = match choice.to_str().and_then(built_in_source) {
            Some(text) => Text { name: format!("{}.lang", choice.display()), text: text.into() },
            None if choice != Path::new("-") && !choice.exists() => {
                return Err(unknown_language(&choice.to_string_lossy()));
            }
            None => files.read(choice)?,
        };
        let language = Language::parse_with(&file.text, &|name| files.read_extended(choice, name));
        Ok(Loaded { language: language.map_err(|error| file.error(&error))?, file })
    }

    /// Like [`Loaded::read`], and tells the author of a file what the lint finds.
    pub fn read_and_lint(choice: &Path, files: Files) -> Result<Loaded, Failure> {
        let loaded = Loaded::read(choice, files)?;
        if choice.to_str().and_then(built_in_source).is_none() {
            loaded.warnings(wants_colour(&std::io::stderr())).iter().for_each(|warning| tell(warning));
        }
        Ok(loaded)
    }

    /// What the lint finds, ready for the terminal.
    pub fn warnings(&self, colour: bool) -> Vec<String> {
        bigstep_derive::lint(&self.language)
            .iter()
            .map(|warning| warning.render(&self.file.name, &self.file.text, colour))
            .collect()
    }
}

pub fn unknown_language(name: &str) -> Failure {
    let names: Vec<String> = BUILT_IN.iter().map(|(name, _)| name.to_string()).collect();
    Failure::new(format!("there is no language or file `{name}`"))
        .with_hint(format!("a built-in language is {}", one_of(&names)))
}

/// A program or goal, and its memory.
#[derive(clap::Args)]
pub struct Program {
    /// A file with a program, or with a goal such as `(x + 1, {x -> 2}) ⇓ ?`; `-` is standard input
    #[arg(required_unless_present = "expression", conflicts_with = "expression")]
    file: Option<PathBuf>,
    /// The program or goal itself
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true)]
    expression: Option<String>,
    /// The memory to start in [default: {}]
    #[arg(short, long)]
    memory: Option<String>,
}

impl Program {
    pub fn goal(&self, language: &Language, terms: &mut Terms, limits: Limits) -> Result<Term, Failure> {
        let program = Text::of(self.file.as_deref(), self.expression.as_deref(), limits.files)?;
        language.goal(terms, &program.text, self.memory.as_deref()).map_err(|error| match error {
            GoalError::InText(error) => program.error(&error),
            GoalError::InMemory(error) => Failure::at(&error, "-m", self.memory.as_deref().unwrap_or_default()),
        })
    }
}
