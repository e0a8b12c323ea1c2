//! Makes one tree of a draft: follows references and citations, and accounts for every item.

use bigstep_semantics::Term;
use rustc_hash::FxHashMap;

use super::item::{Body, Draft, Item};
use super::prefix::name_key;
use super::reader::Reader;
use super::{Node, Work, error, quote};
use crate::explain::{are_compatible, describe_judgment};
use crate::{CheckError, ErrorKind, Problem, fills};

/// The items that have each name or number.
struct Names(FxHashMap<Box<str>, Vec<usize>>);

impl Names {
    fn new(items: &[Item]) -> Names {
        let mut names: FxHashMap<Box<str>, Vec<usize>> = FxHashMap::default();
        if items.iter().any(|item| item.note.cites.is_some() || !item.note.references.is_empty()) {
            for (at, item) in items.iter().enumerate() {
                let keys = item.name.clone().into_iter().chain(item.number.as_deref().map(name_key));
                keys.for_each(|key| names.entry(key).or_default().push(at));
            }
        }
        Names(names)
    }

    /// The item that `name` means in the note of the item `from`.
    fn find(&self, items: &[Item], name: &str, from: usize) -> Result<usize, Box<CheckError>> {
        let is_number = name.starts_with(|c: char| c.is_ascii_digit());
        let (what, hint) = if is_number {
            (format!("line numbered {}", quote(name)), "give each line a number of its own")
        } else {
            (format!("part named {}", quote(name)), "start each part with a name of its own and a colon: `D1: ...`")
        };
        let refusal = |message| Err(Box::new(error(ErrorKind::Citation, items[from].span, message, hint)));
        match self.0.get(name).map_or(&[][..], Vec::as_slice) {
            [] => refusal(format!("there is no {what}")),
            [only] => Ok(*only),
            // Each part may number its lines afresh.
            several if is_number => Ok(several[several.partition_point(|&at| at < from).saturating_sub(1)]),
            _ => refusal(format!("there is more than one {what}")),
        }
    }
}

/// Makes the lines that an item refers to its children. One that is not there is an error.
pub(super) fn resolve_references(draft: &mut Draft) {
    if draft.items.iter().all(|item| item.note.references.is_empty()) {
        return;
    }
    let names = Names::new(&draft.items);
    for at in 0..draft.items.len() {
        for name in std::mem::take(&mut draft.items[at].note.references) {
            match names.find(&draft.items, &name, at) {
                Ok(child) => draft.items[at].children.push(child),
                Err(error) => {
                    draft.items[at].note.is_lacking = true;
                    draft.items[at].error.get_or_insert(error);
                }
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    New,
    /// It is being linked, so whatever leads back to it is circular.
    Open,
    Linked(usize),
}

struct Linker<'a> {
    reader: &'a Reader<'a>,
    items: Vec<Item>,
    /// By item: the one that it cites.
    cited: Vec<Option<usize>>,
    states: Vec<State>,
    nodes: Vec<Node>,
}

pub(super) fn link<'a>(reader: &'a Reader<'a>, mut draft: Draft) -> Work {
    resolve_references(&mut draft);
    let Draft { mut items, root, mut errors } = draft;
    let cited = resolve_citations(&mut items);
    let mut is_used = vec![false; items.len()];
    items.iter().flat_map(|item| &item.children).chain(cited.iter().flatten()).for_each(|&at| is_used[at] = true);
    let mut strays: Vec<usize> =
        (0..items.len()).filter(|&at| !is_used[at] && items[at].body != Body::Heading).collect();

    let (states, nodes) = (vec![State::New; items.len()], Vec::with_capacity(items.len()));
    let mut linker = Linker { reader, items, cited, states, nodes };
    let Some(root) = root.or_else(|| linker.main_root(&strays)) else {
        errors.extend(strays.iter().filter_map(|&at| linker.stray_error(at, None)));
        return Work { errors, ..Work::default() };
    };
    strays.retain(|&at| at != root && !linker.states_the_goal(at, root));
    errors.extend(strays.iter().filter_map(|&at| linker.stray_error(at, Some(root))));
    let is_left = |linker: &Linker, at: usize| {
        linker.states[at] == State::New
            && linker.items[at].body.is_step()
            && (is_used[at] || strays.binary_search(&at).is_ok())
    };
    linker.visit(root);
    let tree_length = linker.nodes.len();
    for at in strays.iter().copied().chain(0..is_used.len()) {
        if is_left(&linker, at) {
            linker.visit(at);
        }
    }
    Work { nodes: linker.nodes, tree_length, errors, ..Work::default() }
}

fn resolve_citations(items: &mut [Item]) -> Vec<Option<usize>> {
    let names = Names::new(items);
    let mut cited = vec![None; items.len()];
    for at in 0..items.len() {
        let Some(name) = items[at].note.cites.clone() else { continue };
        match names.find(items, &name, at) {
            Ok(part) if items[part].body.is_step() => cited[at] = Some(part),
            Ok(_) => {
                let message = format!("{} is a side condition, and proves no judgment", quote(&name));
                items[at].error =
                    Some(Box::new(CheckError::new(items[at].span, Problem::new(ErrorKind::Citation, message))));
            }
            Err(error) => _ = items[at].error.get_or_insert(error),
        }
    }
    // `see D1` on a line of its own, under the very judgment that D1 proves.
    for at in 0..items.len() {
        if let [only] = items[at].children[..]
            && items[only].body == Body::Citation
            && items[at].note.cites.is_none()
            && cited[only].is_some_and(|part| items[part].body == items[at].body && part != at)
        {
            (cited[at], items[at].note.cites) = (cited[only].take(), items[only].note.cites.take());
            items[at].children.clear();
            items[only].body = Body::Heading;
        }
    }
    cited
}

impl Linker<'_> {
    fn above(&self, at: usize) -> impl DoubleEndedIterator<Item = usize> {
        self.items[at].children.iter().copied().chain(self.cited[at]).filter(|&other| self.items[other].body.is_step())
    }

    /// Of the steps that are no premise: the goal with its work, or an unnamed one, the top of an outline before the largest.
    fn main_root(&self, strays: &[usize]) -> Option<usize> {
        let roots: Vec<usize> = strays.iter().copied().filter(|&at| self.items[at].body.is_step()).collect();
        if roots.len() < 2 {
            return roots.first().copied().or_else(|| self.items.iter().position(|item| item.body.is_step()));
        }
        let mut is_seen = vec![false; self.items.len()];
        let rank = |&root: &usize| {
            let (mut size, mut stack) = (0, vec![root]);
            while let Some(at) = stack.pop() {
                size += usize::from(matches!(self.items[at].body, Body::Judgment(_)));
                stack.extend(self.above(at).filter(|&other| !std::mem::replace(&mut is_seen[other], true)));
            }
            let item = &self.items[root];
            let is_part = item.name.as_ref().is_some_and(|name| name.chars().count() < 5) && root != roots[0];
            let is_goal =
                size > 1 && self.reader.goal.is_some_and(|goal| fills(self.reader.terms, item.body.term(), goal));
            let is_top = size > 1 && root == 0 && item.name.is_none();
            (
                size > 0,
                is_goal,
                !is_part,
                is_top,
                size,
                !self.reader.terms.is_open(item.body.term()),
                std::cmp::Reverse(root),
            )
        };
        roots.iter().map(rank).max().map(|(.., root)| root.0)
    }

    /// Whether the item only says, above the work, what the root goes on to derive.
    fn states_the_goal(&self, at: usize, root: usize) -> bool {
        let item = &self.items[at];
        let is_bare = item.children.is_empty()
            && item.note.label.is_none()
            && item.note.cites.is_none()
            && item.note.conditions.is_empty()
            && item.error.is_none();
        at == 0
            && is_bare
            && item.name.is_some()
            && matches!(item.body, Body::Judgment(goal) if fills(self.reader.terms, self.items[root].body.term(), goal))
    }

    fn stray_error(&self, at: usize, root: Option<usize>) -> Option<CheckError> {
        let item = &self.items[at];
        let root_line = || root.map_or(1, |root| self.items[root].span.line(self.reader.text));
        let (message, hint) = match (item.body, &item.name) {
            _ if item.error.is_some() => return None,
            (Body::Condition(_), _) => {
                ("this side condition belongs to no step".into(), "write it among its step's premises".into())
            }
            (_, Some(name)) => (
                format!("nothing cites the part {}", quote(name)),
                format!("write `see {name}` after the judgment that it proves, or remove it"),
            ),
            _ => {
                let hint = match &item.number {
                    Some(number) if number.contains('.') => {
                        format!("a line numbered {number} needs one whose number is the start of it")
                    }
                    Some(_) => "refer to its number in the step that uses it, or remove it".into(),
                    None => "a file holds one derivation; put a premise under its conclusion, further in".into(),
                };
                (format!("this is not a premise of any step of the derivation on line {}", root_line()), hint)
            }
        };
        Some(error(ErrorKind::Structure, item.span, message, hint))
    }

    /// Links `start` after all that it rests on.
    fn visit(&mut self, start: usize) {
        let mut stack = vec![start];
        while let Some(&at) = stack.last() {
            if self.states[at] == State::New {
                self.states[at] = State::Open;
                stack.extend(self.above(at).rev().filter(|&other| self.states[other] == State::New));
            } else if stack.pop().is_some() && self.states[at] == State::Open {
                self.states[at] = State::Linked(self.finish(at));
            }
        }
    }

    fn add(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// The node of the item `at`, whose premises are linked unless they are circular.
    fn finish(&mut self, at: usize) -> usize {
        let item = &mut self.items[at];
        let (span, note, children) = (item.span, std::mem::take(&mut item.note), std::mem::take(&mut item.children));
        let mut node = Node::new(span, if item.body == Body::Citation { Body::Unread } else { item.body });
        node.errors.extend(item.error.take().map(|error| *error));
        (node.label, node.conditions, node.is_unfinished) = (note.label, note.conditions, note.is_unfinished);
        let mut is_circular = false;
        for child in children {
            match (self.items[child].body, self.states[child]) {
                (Body::Condition(term), _) => {
                    node.conditions.push((self.items[child].span, term));
                    node.conditions.extend_from_slice(&self.items[child].note.conditions);
                }
                (_, State::Linked(premise)) => node.premises.push(premise),
                _ => is_circular = true,
            }
        }
        let part = self.cited[at].map(|part| self.states[part]);
        if is_circular || part == Some(State::Open) {
            let what = note.cites.as_ref().map_or("one of its premises".into(), |name| quote(name));
            let message = format!("this step rests on itself, through {what}");
            node.errors.push(error(ErrorKind::Citation, span, message, "a derivation is a finite tree"));
        }
        match (part, note.cites) {
            (Some(State::Linked(part)), Some(name)) => self.cite(node, at, part, &name),
            (_, name) => {
                node.is_unsupported = is_circular || note.is_lacking || name.is_some();
                self.add(node)
            }
        }
    }

    /// The part's own node if it proves `node`: they are one judgment.
    fn cite(&mut self, mut node: Node, at: usize, part: usize, name: &str) -> usize {
        let (language, terms) = (self.reader.language, &*self.reader.terms);
        let (claimed, proved) = (node.body.term(), self.nodes[part].body.term());
        let refusal = if !node.premises.is_empty() {
            Some((
                format!("this line cites {} and has premises of its own too", quote(name)),
                Some("keep one of the two".into()),
            ))
        } else if !are_compatible(terms, claimed, proved) {
            let message = format!("{} proves something else: `{}`", quote(name), language.printer(terms).brief(proved));
            Some((
                message,
                describe_judgment(language, terms, proved, claimed)
                    .map(|difference| format!("to agree with it, {difference}")),
            ))
        } else {
            None
        };
        let is_same = self.items[at].body == Body::Citation || (claimed != Term::HOLE && fills(terms, claimed, proved));
        if is_same && refusal.is_none() && node.errors.is_empty() && !node.is_unfinished {
            let own = &mut self.nodes[part];
            own.conditions.append(&mut node.conditions);
            match (&own.label, node.label) {
                (None, label) => own.label = label,
                (Some(known), Some(label))
                    if *known != label && own.other_labels.iter().all(|(_, other)| *other != label) =>
                {
                    own.other_labels.push((node.span, label))
                }
                _ => {}
            }
            return part;
        }
        if let Some((message, hint)) = refusal {
            node.errors
                .push(CheckError::new(node.span, Problem { hint, ..Problem::new(ErrorKind::Citation, message) }));
            node.is_unsupported = true;
        }
        if node.premises.is_empty() {
            node.premises = self.nodes[part].premises.clone();
        }
        self.add(node)
    }
}
