//! The walk over a term that gives its pieces, on an explicit stack.

use std::borrow::Cow;
use std::ops::ControlFlow;

use smallvec::SmallVec;

use super::brackets::{Follower, Place};
use super::{Piece, Printable, Printer, Style};
use crate::syntax::words::is_word_char;
use crate::{Builtin, Constructor, Item, Notation, Sort, SortKind, Term, Token, View};

#[derive(Clone, Copy)]
enum Task {
    Space,
    Token(Token),
    /// Punctuation or a built-in's name, set as the language sets it if it has such a token.
    Fixed(&'static str),
    Term(Term, Place),
    /// A term that already has its brackets.
    Bare(Term, Place),
}

struct Walk<'a, 'w> {
    printer: &'w Printer<'a>,
    take: &'w mut dyn FnMut(Piece<'a>) -> ControlFlow<()>,
    /// Tasks are pushed in printing order, then reversed.
    tasks: SmallVec<[Task; 24]>,
    wants_space: bool,
    last: Option<(Option<Token>, char)>,
}

pub(super) fn walk<'a>(
    printer: &Printer<'a>,
    what: Printable,
    take: &mut dyn FnMut(Piece<'a>) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let mut walk = Walk { printer, take, tasks: SmallVec::new(), wants_space: false, last: None };
    match what {
        Printable::Term(term) => walk.tasks.push(Task::Term(term, Place::default())),
        Printable::Definition(term) => walk.tasks.push(Task::Bare(term, Place::default())),
        Printable::Judgment(judgment) => walk.construct(judgment.form, judgment.parts, Place::default()),
    }
    walk.tasks.reverse();
    while let Some(task) = walk.tasks.pop() {
        let done = walk.tasks.len();
        walk.run(task)?;
        walk.tasks[done..].reverse();
    }
    ControlFlow::Continue(())
}

impl<'a> Walk<'a, '_> {
    fn emit(&mut self, mut piece: Piece<'a>, token: Option<Token>) -> ControlFlow<()> {
        let first = piece.text.chars().next().unwrap_or(' ');
        piece.space_before = self.last.is_some_and(|(last_token, last_char)| {
            let is_letter_symbol = last_token.is_some() && !last_char.is_ascii();
            let would_merge = (is_word_char(last_char) && is_word_char(first) && !is_letter_symbol)
                || (last_char == '-' && first.is_ascii_digit())
                || last_token.is_some_and(|last| self.printer.syntax.tables.extensions[last.index()].contains(&first));
            self.wants_space || would_merge
        });
        self.wants_space = false;
        self.last = Some((token, piece.text.chars().next_back().unwrap_or(' ')));
        (self.take)(piece)
    }

    fn atom(&mut self, text: impl Into<Cow<'a, str>>, style: Style) -> ControlFlow<()> {
        self.emit(Piece { text: text.into(), latex: None, style, space_before: false }, None)
    }

    fn run(&mut self, task: Task) -> ControlFlow<()> {
        let Printer { syntax, terms, names, .. } = *self.printer;
        match task {
            Task::Space => self.wants_space = true,
            Task::Token(token) => return self.emit(syntax.token_piece(token), Some(token)),
            Task::Fixed(text) => {
                return match syntax
                    .tokens_at(text)
                    .find(|&(token, length)| length == text.len() && syntax.token(token).text() == text)
                {
                    Some((token, _)) => self.run(Task::Token(token)),
                    None => self
                        .atom(text, if text.starts_with(char::is_alphabetic) { Style::Keyword } else { Style::Symbol }),
                };
            }
            Task::Term(..) if self.tasks.len() > self.printer.max_waiting => return self.atom("…", Style::Symbol),
            Task::Term(term, place) => {
                if let Some(name) = names.and_then(|names| names.get(&term)) {
                    return self.atom(name.as_str(), Style::Abbreviation);
                }
                match self.printer.brackets(term, place) {
                    Some((group, sort)) => self.group(group, term, sort),
                    None => return self.run(Task::Bare(term, place)),
                }
            }
            Task::Bare(term, place) => match terms.view(term) {
                View::Integer => return self.integer(term),
                View::Name(name) => return self.atom(name, Style::Identifier),
                View::Metavariable(name, _) => return self.atom(name, Style::Metavariable),
                View::Hole => return self.atom("?", Style::Hole),
                View::Boolean(value) => self.tasks.push(match syntax.declared.booleans {
                    Some(tokens) => Task::Token(tokens[usize::from(!value)]),
                    None => Task::Fixed(if value { "true" } else { "false" }),
                }),
                View::Map(sort) => self.map(term, sort),
                View::Node(constructor, parts) => self.construct(constructor, parts, place),
                View::Call(builtin, arguments) => self.call(builtin, arguments),
            },
        }
        ControlFlow::Continue(())
    }

    fn integer(&mut self, term: Term) -> ControlFlow<()> {
        if let Some(small) = self.printer.terms.small_integer_value(term) {
            return self.atom(small.to_string(), Style::Number);
        }
        let large = self.printer.terms.integer_value(term).unwrap_or_default();
        match (large.bits() as f64 * std::f64::consts::LOG10_2) as usize + 1 {
            digits if digits > self.printer.max_digits => {
                self.atom(format!("⟨about {digits} digits⟩"), Style::Abbreviation)
            }
            _ => self.atom(large.to_string(), Style::Number),
        }
    }

    fn group(&mut self, group: &Notation, term: Term, sort: Sort) {
        for &(item, space_before) in &group.items {
            self.tasks.extend(space_before.then_some(Task::Space));
            self.tasks.push(match item {
                Item::Token(token) => Task::Token(token),
                Item::Slot(_) => Task::Bare(term, Place { sort: Some(sort), ..Place::default() }),
            });
        }
    }

    fn construct(&mut self, constructor: Constructor, parts: &[Term], place: Place) {
        let Printer { syntax, terms, .. } = *self.printer;
        let info = syntax.constructor(constructor);
        let production = self.printer.production(constructor, parts);
        let items = &info.notations[0].items;
        // An empty list takes its separator with it.
        let omitted = info.empty_tail.filter(|&(slot, empty)| terms.parts_of(parts[slot], empty).is_some());
        let shown = match omitted {
            Some((slot, _)) if items[0].0 == Item::Slot(slot) => 2..items.len(),
            Some(_) => 0..items.len() - 2,
            None => 0..items.len(),
        };
        for position in shown.clone() {
            let (item, space_before) = items[position];
            self.tasks.extend((space_before && position > shown.start).then_some(Task::Space));
            let before = position.checked_sub(1).and_then(|before| syntax.follower_at(production, before));
            let (is_first, is_last) = (position == 0, position + 1 == items.len());
            self.tasks.push(match item {
                Item::Token(token) => Task::Token(token),
                Item::Slot(slot) if matches!(syntax.follower_at(production, position), Some(Follower::Terminal(_))) => Task::Bare(parts[slot], Place::default()),
                Item::Slot(slot) => Task::Term(
                    parts[slot],
                    Place {
                        sort: Some(info.slots[slot].sort),
                        ends: if is_first { place.ends } else { is_last.then_some(production) },
                        follower: syntax.follower_at(production, position + 1).unwrap_or(place.follower),
                        is_juxtaposed: matches!(before, Some(Follower::Part(_))),
                        is_after_minus: position == 1
                            && !space_before
                            && matches!(before, Some(Follower::Terminal(sign)) if syntax.tables.grammar.terminal_name(sign) == "-"),
                        is_operand: is_first || is_last,
                    },
                ),
            });
        }
    }

    fn map(&mut self, map: Term, sort: Sort) {
        let SortKind::Map { key: key_sort, value: value_sort, arrow } = self.printer.syntax.sort(sort).kind else {
            return;
        };
        let part = |term, sort| Task::Term(term, Place { sort: Some(sort), ..Place::default() });
        self.tasks.push(Task::Fixed("{"));
        for (number, (key, value)) in self.printer.terms.entries(map).into_iter().enumerate() {
            if number > 0 {
                self.tasks.extend([Task::Fixed(","), Task::Space]);
            }
            self.tasks.extend([
                part(key, key_sort),
                Task::Space,
                Task::Token(arrow),
                Task::Space,
                part(value, value_sort),
            ]);
        }
        self.tasks.push(Task::Fixed("}"));
    }

    fn call(&mut self, builtin: Builtin, arguments: &[Term]) {
        use Task::{Fixed, Space};
        let plain = |number: usize| Task::Term(arguments[number], Place::default());
        match (builtin, builtin.level()) {
            (Builtin::Lookup | Builtin::Newest, _) => {
                self.argument(arguments[0], u8::MAX);
                self.tasks.extend([Fixed("("), plain(1), Fixed(")")]);
            }
            (Builtin::Update, _) => {
                self.tasks.extend([plain(0), Fixed("["), plain(1), Space, Fixed("<-"), Space, plain(2), Fixed("]")])
            }
            (Builtin::Valid, _) if self.printer.syntax.is_implication(self.printer.terms, arguments[0]) => {
                self.tasks.push(Task::Bare(arguments[0], Place::default()))
            }
            (Builtin::Substitute, _) => {
                self.argument(arguments[0], u8::MAX);
                self.tasks.extend([Fixed("["), plain(1), Fixed("/"), plain(2), Fixed("]")]);
            }
            (Builtin::Negate | Builtin::Not, level) => {
                self.tasks.push(Fixed(builtin.name()));
                self.argument(arguments[0], if builtin == Builtin::Negate { u8::MAX } else { level.unwrap_or(0) });
            }
            (_, Some(level)) => {
                let own = self.printer.syntax.declared.operators().find(|&(_, meaning)| meaning == builtin);
                let operator = if builtin == Builtin::Apply {
                    plain(1)
                } else {
                    own.map_or(Fixed(builtin.name()), |(token, _)| Task::Token(token))
                };
                self.argument(arguments[0], level);
                self.tasks.extend([Space, operator, Space]);
                self.argument(arguments[arguments.len() - 1], level + 1);
            }
            (_, None) => {
                self.tasks.extend([Fixed(builtin.name()), Fixed("("), plain(0)]);
                (1..arguments.len()).for_each(|number| self.tasks.extend([Fixed(","), Space, plain(number)]));
                self.tasks.push(Fixed(")"));
            }
        }
    }

    /// An operand of a built-in, bracketed if it binds less tightly than `least`.
    fn argument(&mut self, term: Term, least: u8) {
        let is_loose = match self.printer.terms.view(term) {
            View::Call(inner, _) => inner.level().is_some_and(|level| level < least),
            View::Integer => least == u8::MAX,
            View::Node(_, parts) => least == u8::MAX && !parts.is_empty(),
            _ => false,
        };
        let task = Task::Term(term, Place::default());
        if is_loose { self.tasks.extend([Task::Fixed("("), task, Task::Fixed(")")]) } else { self.tasks.push(task) }
    }
}
