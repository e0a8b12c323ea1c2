//! The file of saved failures: a heading with its version, then `language: goal` lines.

use std::fmt;

const HEADING: &str = "# bigstep failures, version 1";

/// Goals that have failed before, and are tried first. Its text is its `Display`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SavedFailures {
    /// As they were written, so that comments survive.
    lines: Vec<String>,
}

impl SavedFailures {
    /// Reads the file's text; `None` if it is some other file, or of a later version.
    pub fn parse(text: &str) -> Option<SavedFailures> {
        let mut lines = text.lines().map(str::trim_end);
        (text.trim().is_empty() || lines.next() == Some(HEADING))
            .then(|| SavedFailures { lines: lines.map(String::from).collect() })
    }

    /// The goals saved for the language of this name, newest first.
    pub fn goals(&self, language: &str) -> Vec<String> {
        let goal = |line: &String| Some(line.strip_prefix(language)?.strip_prefix(':')?.trim().to_owned());
        self.lines.iter().rev().filter_map(goal).collect()
    }

    /// Saves a goal, and says whether it is new.
    pub fn add(&mut self, language: &str, goal: &str) -> bool {
        let is_new = !self.goals(language).iter().any(|known| known == goal);
        self.lines.extend(is_new.then(|| format!("{language}: {goal}")));
        is_new
    }
}

impl fmt::Display for SavedFailures {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "{HEADING}")?;
        self.lines.iter().try_for_each(|line| writeln!(out, "{line}"))
    }
}
