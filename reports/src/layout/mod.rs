//! Measuring and fitting, shared by all formats.
//!
//! A flat [`Draft`] of any depth goes in, and parts of bounded depth come out. Lengths are in ems,
//! or in cells for the terminal.

pub(crate) mod fit;
pub(crate) mod flow;
pub(crate) mod frame;
pub(crate) mod grid;
pub(crate) mod metrics;
pub(crate) mod page;
pub(crate) mod wrap;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::Mark;
use crate::text::Text;
use frame::Frame;

/// What stands at a place in a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Judgment,
    Condition,
    /// Why its conclusion is marked.
    Note,
    /// Says what was left out.
    Ellipsis,
    /// The name of the part with this number.
    Reference(usize),
}

/// One statement of a tree, with what is drawn around it.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub role: Role,
    pub text: Text,
    pub bar: bool,
    pub label: Option<Text>,
    /// The step of the derivation that it shows.
    pub step: Option<usize>,
    pub mark: Option<Mark>,
}

impl Node {
    /// A node with no bar.
    pub fn new(role: Role, text: Text) -> Self {
        Self { role, text, bar: false, label: None, step: None, mark: None }
    }
}

/// What a reader can ask about a step.
#[derive(Clone, Debug)]
pub(crate) struct Detail {
    /// Its rule, among those of the figure.
    pub rule: Option<usize>,
    /// What each of the rule's metavariables stands for.
    pub values: Vec<Definition>,
    /// How its result differs from the map that it was given.
    pub changes: Vec<Text>,
}

/// A tree before fitting: each node with its premises, which come before it. The root is last.
#[derive(Clone, Debug, Default)]
pub(crate) struct Draft {
    pub nodes: Vec<(Rc<Node>, Vec<usize>)>,
}

impl Draft {
    pub fn push(&mut self, node: Node, premises: Vec<usize>) -> usize {
        self.nodes.push((Rc::new(node), premises));
        self.nodes.len() - 1
    }
}

/// A fitted tree. It is never deeper than [`metrics::Metrics::max_depth`], so walks may recurse.
#[derive(Clone, Debug)]
pub(crate) struct Tree {
    pub node: Rc<Node>,
    /// The node's text, if it had to be wrapped.
    wrapped: Vec<Text>,
    /// The premises, top row first.
    pub rows: Vec<Vec<Tree>>,
    pub frame: Frame,
}

impl Tree {
    pub fn lines(&self) -> &[Text] {
        match self.wrapped.is_empty() {
            true => std::slice::from_ref(&self.node.text),
            false => &self.wrapped,
        }
    }

    pub fn premises(&self) -> impl DoubleEndedIterator<Item = &Tree> {
        self.rows.iter().flatten()
    }

    /// Visits every subtree, conclusions first.
    pub fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Tree)) {
        visitor(self);
        self.premises().for_each(|premise| premise.visit(visitor));
    }
}

/// `name = body` in a legend, or `name ::= body` in a grammar.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub name: Text,
    pub sign: &'static str,
    pub body: Text,
}

/// One tree of a figure, with the names to define beneath it.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    /// Zero for the root's part, which has no name.
    pub number: usize,
    pub tree: Tree,
    pub legend: Vec<Definition>,
}

/// A derivation as it is drawn.
#[derive(Clone, Debug)]
pub(crate) struct Fitted {
    /// In points.
    pub font_size: f32,
    /// Sentences that stand above it.
    pub captions: Vec<Text>,
    pub valid: bool,
    /// In reading order.
    pub parts: Vec<Part>,
    /// By step.
    pub details: FxHashMap<usize, Detail>,
    /// The rules that details refer to.
    pub rules: Vec<Tree>,
}

/// A piece of a document.
#[derive(Clone, Debug)]
pub(crate) enum Block {
    Heading(Text),
    Paragraph(Text),
    Notation(Text),
    Grammar(Vec<Definition>),
    Grid(grid::Grid),
    Rules(Vec<Tree>),
    Figure(Fitted),
}
