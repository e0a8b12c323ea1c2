//! The languages that a request may choose. A name is looked up here, and never on the disk.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use bigstep_semantics::{BUILT_IN, Diagnostic, Language, Solver};
use serde::Deserialize;

/// A language as a request gives it.
#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Choice {
    Name(String),
    Source(String),
}

/// A language and its file.
pub struct Offered {
    pub language: Language,
    pub source: String,
}

/// Takes the place of the command line's solver, which is a program.
struct NoSolver;

impl Solver for NoSolver {
    fn run(&self, _: &str) -> Result<String, String> {
        Err("the page starts no solver, but `bigstep check` does".into())
    }
}

impl Offered {
    fn new(language: Language, source: String) -> Arc<Offered> {
        Arc::new(Offered { language: language.with_solver(NoSolver), source })
    }
}

pub enum Unusable {
    UnknownName,
    Source(Diagnostic),
}

struct Entry {
    name: String,
    /// A built-in language is read when it is first used.
    offered: OnceLock<Arc<Offered>>,
}

pub struct Languages {
    entries: Vec<Entry>,
    /// The edited language of the last request that had one: the next will very likely have it too.
    edited: Mutex<Option<Arc<Offered>>>,
}

impl Languages {
    pub fn built_in() -> Languages {
        let entries = BUILT_IN.iter().map(|&(name, _)| Entry { name: name.into(), offered: OnceLock::new() });
        Languages { entries: entries.collect(), edited: Mutex::default() }
    }

    /// Makes this language the default, and returns the name that it is offered by.
    pub fn offer_first(&mut self, language: Language, source: String) -> String {
        let is_same = |entry: &Entry| match entry.offered.get() {
            Some(offered) => offered.source == source,
            None => BUILT_IN.contains(&(&entry.name, &source)),
        };
        let entry = match self.entries.iter().position(is_same) {
            Some(place) => self.entries.remove(place),
            None => {
                let mut name = language.name().to_owned();
                // The page calls the user's own copy `edited`.
                while name == "edited" || self.names().any(|taken| taken == name) {
                    name += " (file)";
                }
                Entry { name, offered: Offered::new(language, source).into() }
            }
        };
        self.entries.insert(0, entry);
        self.entries[0].name.clone()
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(|entry| entry.name.as_str())
    }

    pub fn get(&self, choice: &Choice) -> Result<Arc<Offered>, Unusable> {
        match choice {
            Choice::Name(name) => {
                let entry = self.entries.iter().find(|entry| entry.name == *name).ok_or(Unusable::UnknownName)?;
                if let Some(offered) = entry.offered.get() {
                    return Ok(offered.clone());
                }
                let offered = read(bigstep_semantics::built_in_source(name).ok_or(Unusable::UnknownName)?)?;
                Ok(entry.offered.get_or_init(|| offered).clone())
            }
            Choice::Source(source) => {
                let edited = || self.edited.lock().unwrap_or_else(PoisonError::into_inner);
                let known = edited().clone().filter(|known| known.source == *source);
                let offered = known.map_or_else(|| read(source), Ok)?;
                *edited() = Some(offered.clone());
                Ok(offered)
            }
        }
    }
}

/// `extends` can name a built-in language only.
fn read(source: &str) -> Result<Arc<Offered>, Unusable> {
    Ok(Offered::new(Language::parse(source).map_err(Unusable::Source)?, source.into()))
}
