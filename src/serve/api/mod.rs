//! The routes under `/api/`. They are the page's own, and change with it.

mod build;
mod check;
mod derive;
mod drawing;
mod exercise;
mod grammar;
mod language;
mod reply;
mod start;

use std::sync::Arc;

use bigstep_semantics::{GoalError, Language, Term, Terms, excerpt};

use super::Site;
use super::languages::{Choice, Offered, Unusable};
pub use build::build;
pub use check::check;
pub use derive::derive;
pub use exercise::exercise;
pub use grammar::grammar;
pub use language::language;
use reply::{Reply, Tone};
pub use start::start;

/// Both are sent alike: an error is only a reply that was made early.
pub type Answer = Result<Reply, Box<Reply>>;

impl Site {
    /// The chosen language, and a store for its terms.
    fn language(&self, choice: &Choice) -> Result<(Arc<Offered>, Terms), Box<Reply>> {
        let offered = self.languages.get(choice).map_err(|why| match (why, choice) {
            (Unusable::Source(error), Choice::Source(source)) => {
                Reply::new(Tone::Wrong, "Unreadable", "The language file has an error.").at("source", source, &error)
            }
            (_, Choice::Name(name) | Choice::Source(name)) => {
                Reply::new(Tone::Wrong, "No answer", format!("This server has no language `{}`.", excerpt(name)))
            }
        })?;
        let mut terms = offered.language.terms();
        terms.set_limits(self.limits);
        Ok((offered, terms))
    }
}

/// Reads the program or goal that the page has in `field`.
fn read_goal(
    language: &Language,
    terms: &mut Terms,
    (field, text): (&'static str, &str),
    memory: &str,
) -> Result<Term, Box<Reply>> {
    if text.trim().is_empty() {
        return Err(Reply::new(Tone::Remark, "Empty", "Type a program or a goal, or pick an example.").into());
    }
    let memory = Some(memory).filter(|memory| !memory.trim().is_empty());
    language.goal(terms, text, memory).map_err(|error| {
        let reply = Reply::new(Tone::Wrong, "Unreadable", "The text has an error.");
        Box::new(match error {
            GoalError::InText(error) => reply.at(field, text, &error),
            GoalError::InMemory(error) => reply.at("memory", memory.unwrap_or_default(), &error),
        })
    })
}

/// `1 judgment`, `2 judgments`.
fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
