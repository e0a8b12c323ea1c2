//! Parse trees. Inside the crate a tree is the steps of the bottom-up parser that builds it.

use std::ops::Range;

use serde::Serialize;

use crate::{Grammar, GrammarFile, ProductionId, Symbol, Terminal};

/// One step of a bottom-up parser, and so one node of a tree, in postorder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Step {
    /// Takes the next token.
    Shift(Terminal),
    /// Joins what is on top of the stack.
    Reduce(ProductionId),
}

impl Step {
    pub(crate) fn terminal(self) -> Option<Terminal> {
        match self {
            Step::Shift(terminal) => Some(terminal),
            Step::Reduce(_) => None,
        }
    }

    pub(crate) fn symbol(self, grammar: &Grammar) -> Symbol {
        match self {
            Step::Shift(terminal) => terminal.into(),
            Step::Reduce(id) => grammar.production(id).lhs.into(),
        }
    }
}

/// A tree to show. Its nodes are in preorder, so the first is the root.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Tree {
    /// The input with brackets around each group of several tokens: `(0 + 1) + 0`.
    pub grouping: String,
    /// The nodes.
    pub nodes: Vec<TreeNode>,
}

/// A node of a [`Tree`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TreeNode {
    /// A symbol, `ε`, or in an abstract tree the operators.
    pub label: String,
    /// Whether it stands for tokens, and not for a nonterminal.
    pub token: bool,
    /// The token's text, where that is not its label.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
    /// Its attributes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<String>,
    /// Places in [`Tree::nodes`].
    pub children: Vec<usize>,
}

/// The steps of a tree, or of the start of one, with their structure made plain.
pub(crate) struct Parsed<'a> {
    pub file: &'a GrammarFile,
    pub steps: Vec<Step>,
    pub children: Vec<Vec<usize>>,
    /// The tokens under each node.
    pub spans: Vec<Range<usize>>,
    /// The text of each token of the input.
    pub texts: Vec<&'a str>,
    /// The attributes of each node; empty if there are none.
    pub values: Vec<Option<String>>,
}

impl<'a> Parsed<'a> {
    /// Tokens are spelt as their terminals.
    pub fn new(file: &'a GrammarFile, steps: Vec<Step>) -> Self {
        let mut stack = Vec::new();
        let (mut children, mut spans, mut texts) = (Vec::new(), Vec::<Range<usize>>::new(), Vec::new());
        for (node, &step) in steps.iter().enumerate() {
            let here = texts.len();
            let own = match step {
                Step::Shift(terminal) => {
                    texts.push(file.literal(terminal));
                    Vec::new()
                }
                Step::Reduce(id) => stack.split_off(stack.len() - file.grammar.production(id).rhs.len()),
            };
            spans.push(own.first().map_or(here, |&first: &usize| spans[first].start)..texts.len());
            children.push(own);
            stack.push(node);
        }
        Parsed { file, steps, children, spans, texts, values: Vec::new() }
    }

    pub fn root(&self) -> usize {
        self.steps.len() - 1
    }

    pub fn name(&self, node: usize) -> &'a str {
        let grammar = &self.file.grammar;
        grammar.name(self.steps[node].symbol(grammar))
    }

    pub fn value(&self, node: usize) -> Option<String> {
        self.values.get(node).cloned().flatten()
    }

    pub fn is_token(&self, node: usize) -> bool {
        self.steps[node].terminal().is_some()
    }

    pub fn grouping(&self) -> String {
        let free = |pair: &&(&str, &str)| !self.texts.iter().any(|t| t.contains(pair.0) || t.contains(pair.1));
        let (open, close) = *[("(", ")"), ("[", "]")].iter().find(free).unwrap_or(&("⟦", "⟧"));
        let count = self.texts.len();
        let is_group = |span: &&Range<usize>| span.len() > 1 && span.len() < count;
        let mut groups: Vec<_> = self.spans.iter().filter(is_group).map(|s| (s.start, s.end)).collect();
        groups.sort_unstable();
        groups.dedup();
        // What the input's own parentheses enclose needs no second pair.
        let enclosed = |start: usize, end: usize| self.texts[start] == "(" && self.texts[end - 1] == ")";
        let is_node = |span| span == (0, count) || groups.binary_search(&span).is_ok();
        let mut marks = vec![(0, 0); count];
        for &(start, end) in &groups {
            let inside = start > 0 && is_node((start - 1, end + 1)) && enclosed(start - 1, end + 1);
            let around = enclosed(start, end) && (end - start < 4 || is_node((start + 1, end - 1)));
            if !inside && !around {
                marks[start].0 += 1;
                marks[end - 1].1 += 1;
            }
        }
        let words = self.texts.iter().zip(marks);
        let words = words.map(|(text, marks)| format!("{}{text}{}", open.repeat(marks.0), close.repeat(marks.1)));
        if count == 0 { "ε".to_owned() } else { words.collect::<Vec<_>>().join(" ") }
    }

    /// Lays out in preorder what `describe` makes of each node: a node, and those under it.
    fn layout(&self, root: usize, describe: impl Fn(usize) -> (TreeNode, Vec<usize>)) -> Tree {
        let mut nodes: Vec<TreeNode> = Vec::new();
        let mut pending = vec![(root, None)];
        while let Some((node, parent)) = pending.pop() {
            let (place, (shown, below)) = (nodes.len(), describe(node));
            if let Some(parent) = parent.and_then(|parent: usize| nodes.get_mut(parent)) {
                parent.children.push(place);
            }
            nodes.push(shown);
            pending.extend(below.into_iter().rev().map(|child| (child, Some(place))));
        }
        Tree { grouping: self.grouping(), nodes }
    }

    pub fn parse_tree(&self) -> Tree {
        const EMPTY: usize = usize::MAX;
        self.layout(self.root(), |node| {
            if node == EMPTY {
                return (TreeNode::new("ε".to_owned(), true), Vec::new());
            }
            let mut shown = TreeNode::new(self.name(node).to_owned(), self.is_token(node));
            if shown.token {
                let text = self.texts[self.spans[node].start];
                shown.text = (text != shown.label).then(|| text.to_owned());
                return (shown, Vec::new());
            }
            shown.value = self.value(node);
            let below = Some(self.children[node].clone()).filter(|below| !below.is_empty());
            (shown, below.unwrap_or(vec![EMPTY]))
        })
    }

    /// The tree without chains, empty parts and grouping parentheses, and with operators as labels.
    pub fn abstract_tree(&self) -> Tree {
        let text = |node: usize| self.texts[self.spans[node].start];
        let is_fixed = |node: usize| {
            let terminal = self.steps[node].terminal();
            terminal.is_some_and(|t| self.file.lexemes[t.index()].pattern.is_none())
        };
        // For each node, the one that stands for it once chains and parentheses are gone.
        let mut core: Vec<usize> = Vec::new();
        let filled = |node: usize| -> Vec<usize> {
            let below = self.children[node].iter().copied();
            below.filter(|&child| !self.spans[child].is_empty()).collect()
        };
        for node in 0..self.steps.len() {
            let is = |child, mark| is_fixed(child) && text(child) == mark;
            core.push(match filled(node)[..] {
                [only] => core[only],
                [open, inner, close] if is(open, "(") && is(close, ")") => core[inner],
                _ => node,
            });
        }
        self.layout(core[self.root()], |node| {
            if self.is_token(node) {
                return (TreeNode::new(text(node).to_owned(), true), Vec::new());
            }
            let below = filled(node);
            let is_operator = |child: usize| {
                is_fixed(core[child]) && !text(child).starts_with(char::is_alphanumeric) && self.spans[child].len() == 1
            };
            let (marks, operands): (Vec<usize>, Vec<usize>) =
                below.iter().partition(|&&child| is_fixed(child) || is_operator(child));
            let mut shown = match marks.is_empty() {
                true => TreeNode::new(self.name(node).to_owned(), false),
                false => TreeNode::new(Vec::from_iter(marks.into_iter().map(text)).join(" "), true),
            };
            shown.value = self.value(node);
            (shown, operands.into_iter().map(|child| core[child]).collect())
        })
    }

    /// The sentential forms, from the start symbol to the tokens.
    pub fn derivation(&self, leftmost: bool) -> Vec<String> {
        let mut form = vec![self.root()];
        let mut forms = Vec::new();
        loop {
            let symbols = form.iter().map(|&node| self.steps[node].symbol(&self.file.grammar));
            forms.push(self.file.grammar.show(&symbols.collect::<Vec<_>>()));
            let mut open = (0..form.len()).filter(|&place| !self.is_token(form[place]));
            let Some(place) = (if leftmost { open.next() } else { open.next_back() }) else {
                return forms;
            };
            form.splice(place..=place, self.children[form[place]].clone());
        }
    }
}

impl TreeNode {
    fn new(label: String, token: bool) -> Self {
        TreeNode { label, token, text: None, value: None, children: Vec::new() }
    }
}
