//! Why a document could not be drawn, or was drawn with a loss.

use crate::text::counted;

/// Why a document could not be drawn.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A length or a size is outside what can be drawn.
    #[error("the {what} must be from {least} to {most} pt, not {given} pt")]
    #[non_exhaustive]
    OutOfRange {
        /// `width`, `height` or `font size`.
        what: &'static str,
        /// What was asked for.
        given: f32,
        /// The smallest that is allowed.
        least: f32,
        /// The largest that is allowed.
        most: f32,
    },
    /// An option means nothing in the format.
    #[error("{what} needs the format {formats}")]
    #[non_exhaustive]
    Unsupported {
        /// What was asked for.
        what: &'static str,
        /// The formats that have it.
        formats: &'static str,
    },
    /// The caller's template does not parse or does not render; tera's message has the place.
    #[error("the template failed\n{0}")]
    Template(String),
}

/// Something that a drawn document's author should know.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Notice {
    /// The derivation is larger than [`Options::max_judgments`](crate::Options::max_judgments).
    #[error("the derivation has {}; {drawn} are drawn and the rest elided", counted(*.judgments, "judgment"))]
    #[non_exhaustive]
    Elided {
        /// How many it has.
        judgments: u64,
        /// How many are drawn.
        drawn: u64,
    },
    /// A tree is larger than the page even so. In a terminal, an outline would serve better.
    #[error("a tree does not fit the room that was given")]
    DoesNotFit,
    /// A term was too long to print, and is cut short.
    #[error("some terms are too long to draw, and are cut short")]
    TermsShortened,
    /// pdflatex has no font for these characters.
    #[error("pdflatex has no font for `{0}`, so code points stand in for them")]
    MissingCharacters(String),
}
