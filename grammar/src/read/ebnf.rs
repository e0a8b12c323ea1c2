//! Cuts bodies into alternatives, and turns EBNF into helper rules where it cannot be mistaken.

use rustc_hash::{FxHashMap, FxHashSet};

use super::pieces::{Kind, Names, Piece};
use crate::GrammarError;
use crate::file::suffixed;

pub(super) type Alternatives = Vec<Vec<Piece>>;

/// Which marks are notation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Dialect {
    /// `( a | b )`, and `*`, `+` and `?` right after what they apply to.
    pub groups: bool,
    /// `[ optional ]` and `{ repeated }`.
    pub brackets: bool,
}

/// A pair of brackets in a body.
struct Group {
    open: usize,
    close: usize,
    has_bar: bool,
}

/// The groups of a body, or the first bracket without a partner.
fn groups(body: &[Piece]) -> Result<Vec<Group>, &Piece> {
    let mut open: Vec<(usize, bool)> = Vec::new();
    let mut groups = Vec::new();
    for (index, piece) in body.iter().enumerate() {
        if piece.is_mark("([{") {
            open.push((index, false));
        } else if piece.is_mark(")]}") {
            let (start, has_bar) = open.pop().ok_or(piece)?;
            if !["()", "[]", "{}"].contains(&format!("{}{}", body[start].text, piece.text).as_str()) {
                return Err(piece);
            }
            groups.push(Group { open: start, close: index, has_bar });
        } else if let (Kind::Bar, Some(last)) = (piece.kind, open.last_mut()) {
            last.1 = true;
        }
    }
    open.pop().map_or(Ok(groups), |last| Err(&body[last.0]))
}

/// Whether the piece at `index` is a `*`, `+` or `?` that clings to what precedes it.
fn is_suffix(body: &[Piece], index: usize) -> bool {
    let ends = |next: &Piece| !next.glued || !next.is_symbol() || next.is_mark(")]};");
    let takes = |last: &Piece| last.is_symbol() && (last.kind != Kind::Mark || last.is_mark(")"));
    body.get(index).is_some_and(|p| p.is_mark("*+?") && p.glued)
        && takes(&body[index - 1])
        && body.get(index + 1).is_none_or(ends)
}

/// Whether terminals are quoted throughout, so that any bare mark must be notation.
pub(super) fn quotes_terminals(bodies: &[Vec<Piece>]) -> bool {
    let only_notation = |body: &Vec<Piece>| {
        let is_notation = |(index, piece): (usize, &Piece)| {
            piece.kind != Kind::Mark || piece.is_mark("()[]{},") || is_suffix(body, index)
        };
        body.iter().enumerate().all(is_notation)
    };
    let has_quotes = bodies.iter().flatten().any(|p| p.kind == Kind::Quoted);
    has_quotes && bodies.iter().all(only_notation)
}

pub(super) fn dialect(heads: &[String], bodies: &[Vec<Piece>], names: &Names) -> Dialect {
    let Ok(all) = bodies.iter().map(|b| groups(b)).collect::<Result<Vec<_>, _>>() else {
        return Dialect::default();
    };
    if quotes_terminals(bodies) {
        return Dialect { groups: true, brackets: true };
    }
    let (mut choice, mut brackets, mut suffixes) = (false, false, false);
    for ((head, body), groups) in heads.iter().zip(bodies).zip(all) {
        let is_bar = |piece: &Piece| piece.kind == Kind::Bar;
        let double_bars: Vec<usize> = (1..body.len()).filter(|&at| body[at - 1..=at].iter().all(is_bar)).collect();
        for group in groups {
            let inside = &body[group.open + 1..group.close];
            let round = body[group.open].is_mark("(");
            let suffixed = is_suffix(body, group.close + 1);
            let whole = group.open == 0 && group.close + 1 == body.len();
            // No alternative inside is empty.
            let double_bars_before = |place: usize| double_bars.partition_point(|&at| at < place);
            let full = double_bars_before(group.open) == double_bars_before(group.close)
                && !inside.first().is_none_or(is_bar)
                && !inside.last().is_none_or(is_bar);
            let chooses = group.has_bar && full && !(round && whole);
            // `T { + T }` and `[ else S ]`: no language has such a block or index.
            let continues = inside.len() > 1
                && group.open > 0
                && body[group.open - 1].is_symbol()
                && (inside[0].is_mark(",;+*/")
                    || inside[0].text == "else"
                    || inside[0].text == "-" && !body[group.open].is_mark("["));
            choice |= chooses;
            brackets |= !round && (chooses || continues);
            suffixes |= suffixed && inside.len() > 1;
        }
        // In `F -> P* | P` and `<r> ::= <r>*` the star is the regular expressions' own.
        let alone = body.split(is_bar).filter(|alternative| alternative.len() == 1);
        let alone: FxHashSet<&String> = alone.map(|alternative| &alternative[0].text).collect();
        for index in (1..body.len()).filter(|&index| is_suffix(body, index)) {
            let name = &body[index - 1].text;
            suffixes |= names.has(name) && name.len() > 2 && name != head && !alone.contains(name);
        }
    }
    Dialect { groups: choice || brackets || suffixes, brackets: brackets || choice && !suffixes }
}

/// Makes the helper rules.
pub(super) struct Expander {
    dialect: Dialect,
    /// Whether EBNF was asked for, which makes a lone bracket an error.
    strict: bool,
    taken: FxHashSet<String>,
    counts: FxHashMap<String, usize>,
    pub helpers: Vec<(String, Alternatives)>,
}

impl Expander {
    pub fn new(dialect: Dialect, strict: bool, bodies: &[Vec<Piece>], names: &Names) -> Self {
        let used = bodies.iter().flatten().map(|piece| piece.text.clone());
        Expander {
            dialect,
            strict,
            taken: used.chain(names.defined.iter().cloned()).collect(),
            counts: FxHashMap::default(),
            helpers: Vec::new(),
        }
    }

    pub fn alternatives(&mut self, head: &str, body: &[Piece]) -> Result<Alternatives, GrammarError> {
        let mut is_notation = vec![false; body.len()];
        match groups(body) {
            Err(lone) if self.strict => {
                let error = GrammarError::new(format!("this `{}` has no partner", lone.text));
                let hint = format!("in EBNF, write the terminal as '{}'", lone.text);
                return Err(error.at(lone.span.clone()).with_hint(hint));
            }
            found => {
                for group in found.unwrap_or_default() {
                    // Parentheses that change nothing are terminals.
                    let notation = match body[group.open].is_mark("(") {
                        true => group.has_bar || is_suffix(body, group.close + 1),
                        false => self.dialect.brackets && group.close > group.open + 1,
                    };
                    is_notation[group.open] = notation && self.dialect.groups;
                    is_notation[group.close] = is_notation[group.open];
                }
            }
        }
        let mut outer: Vec<Alternatives> = Vec::new();
        let mut current: Alternatives = vec![Vec::new()];
        let mut index = 0;
        while let Some(piece) = body.get(index) {
            index += 1;
            let suffix = (self.dialect.groups && is_suffix(body, index)).then(|| &body[index]);
            let operand = if piece.kind == Kind::Bar {
                current.push(Vec::new());
                continue;
            } else if is_notation[index - 1] && piece.is_mark("([{") {
                outer.push(std::mem::replace(&mut current, vec![Vec::new()]));
                continue;
            } else if is_notation[index - 1] {
                std::mem::replace(&mut current, outer.pop().unwrap_or_default())
            } else if suffix.is_some() {
                vec![vec![piece.clone()]]
            } else {
                current.last_mut().into_iter().for_each(|a| a.push(piece.clone()));
                continue;
            };
            index += usize::from(suffix.is_some());
            let replacement = self.expand(head, operand, suffix.unwrap_or(piece));
            if let Some(alternative) = current.last_mut() {
                alternative.extend(replacement);
            }
        }
        Ok(current)
    }

    fn expand(&mut self, head: &str, mut operand: Alternatives, mark: &Piece) -> Vec<Piece> {
        let mut replacement = Vec::new();
        if mark.text == "+" {
            if operand.len() > 1 || operand[0].len() > 8 {
                let group = self.name(head, "_group", mark);
                self.helpers.push((group.text.clone(), operand));
                operand = vec![vec![group]];
            }
            replacement.clone_from(&operand[0]);
        }
        let role = match mark.text.as_str() {
            ")" => "_group",
            "]" | "?" => "_opt",
            _ => "_rep",
        };
        let helper = self.name(head, role, mark);
        if role == "_rep" {
            operand.iter_mut().for_each(|a| a.push(helper.clone()));
        }
        if role != "_group" {
            operand.push(Vec::new());
        }
        self.helpers.push((helper.text.clone(), operand));
        replacement.push(helper);
        replacement
    }

    fn name(&mut self, head: &str, role: &str, place: &Piece) -> Piece {
        let count = self.counts.entry(format!("{head}{role}")).or_default();
        loop {
            *count += 1;
            let text = match *count {
                1 => suffixed(head, role),
                count => suffixed(head, &format!("{role}{count}")),
            };
            if self.taken.insert(text.clone()) {
                return Piece { kind: Kind::Angle, text, ..place.clone() };
            }
        }
    }
}
