//! What each view shows before anything is typed.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

pub static EXAMPLES: LazyLock<Examples> =
    LazyLock::new(|| ron::from_str(include_str!("examples.ron")).expect("the examples are tested"));

#[derive(Deserialize)]
pub struct Examples {
    /// Sets of examples by the language that they were written for. Any language that reads a set gets it.
    pub languages: BTreeMap<String, LanguageExamples>,
    pub grammars: Vec<Example>,
}

#[derive(Deserialize)]
pub struct LanguageExamples {
    pub programs: Vec<Example>,
    #[serde(default)]
    pub derivations: Vec<Example>,
}

#[derive(Clone, Deserialize, Serialize)]
pub struct Example {
    pub title: String,
    pub text: String,
    /// A program's memory, or the text that a grammar parses.
    #[serde(default)]
    pub input: String,
}
