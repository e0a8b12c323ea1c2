//! What a form makes of a text: items, and which of them is a premise of which.

use std::sync::Arc;

use bigstep_semantics::{Span, Term};
use smallvec::SmallVec;
use thin_vec::ThinVec;

use crate::CheckError;

/// What an item says.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Body {
    Judgment(Term),
    Condition(Term),
    /// `?`
    Hole,
    /// Only the name of a part.
    Citation,
    /// `D1:`, which names what follows.
    Heading,
    #[default]
    Unread,
}

impl Body {
    /// The judgment, or a hole.
    pub fn term(self) -> Term {
        if let Body::Judgment(term) = self { term } else { Term::HOLE }
    }

    /// Whether it stands for a step of the tree.
    pub fn is_step(self) -> bool {
        !matches!(self, Body::Condition(_) | Body::Heading)
    }
}

/// A judgment, a side condition or the like, with all that is written round it.
#[derive(Clone, Debug, Default)]
pub(super) struct Item {
    /// The body's text.
    pub span: Span,
    pub body: Body,
    /// `1.2`, without brackets or a closing dot.
    pub number: Option<Box<str>>,
    /// `D1` of `D1:`, in the form in which names are compared.
    pub name: Option<Box<str>>,
    pub note: Note,
    /// Places in [`Draft::items`] of its premises and side conditions.
    pub children: SmallVec<[usize; 3]>,
    pub error: Option<Box<CheckError>>,
}

/// Written side conditions. Most lines of a long file have none, and then this takes one word.
pub(crate) type Conditions = ThinVec<(Span, Term)>;

/// Two pieces of one label, either of which may be lacking.
pub(super) fn joined(first: Option<Arc<str>>, separator: &str, second: Option<Arc<str>>) -> Option<Arc<str>> {
    first.into_iter().chain(second).reduce(|first, second| format!("{first}{separator}{second}").into())
}

/// What is written after a judgment.
#[derive(Clone, Debug, Default)]
pub(super) struct Note {
    pub label: Option<Arc<str>>,
    /// The numbers or names of its premises.
    pub references: ThinVec<String>,
    /// The label and its one reference together are a label too, as `While 2` is.
    pub may_be_one_label: bool,
    /// One of the references leads nowhere.
    pub is_lacking: bool,
    /// The part that proves it.
    pub cites: Option<Box<str>>,
    pub conditions: Conditions,
    /// It is marked `?`.
    pub is_unfinished: bool,
}

impl Item {
    pub fn new(span: Span, body: Body) -> Item {
        Item { span, body, ..Item::default() }
    }

    /// The same item at `span`, for one that was read from a copy of its text.
    pub fn moved_to(mut self, span: Span) -> Item {
        self.span = span;
        self.note.conditions.iter_mut().for_each(|(place, _)| *place = span);
        self.error.iter_mut().for_each(|error| error.span = span);
        self
    }
}

/// The items of a text in their written order.
#[derive(Default)]
pub(super) struct Draft {
    pub items: Vec<Item>,
    /// The root, if the form says which it is.
    pub root: Option<usize>,
    pub errors: Vec<CheckError>,
}

impl Draft {
    /// Adds `item`, as the last child of `parent` if it has one.
    pub fn push(&mut self, item: Item, parent: Option<usize>) -> usize {
        let at = self.items.len();
        self.items.push(item);
        if let Some(parent) = parent {
            self.items[parent].children.push(at);
        }
        at
    }
}
