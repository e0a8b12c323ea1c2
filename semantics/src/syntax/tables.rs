//! Lowers a declared syntax to a context-free grammar, and to the tables that parse and print it.

use bigstep_grammar::{Grammar, Nonterminal, ProductionId, Sets, Symbol, Table, Terminal, TooLarge, Winner};

use super::moves::Moves;
use super::spellings::Spellings;
use super::{Alternative, Constructor, Declared, Item, Notation, Sort, SortKind, Token};
use crate::terms::head;

pub(crate) const MAX_STATES: usize = 20_000;

/// Where a part of the term being built comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    /// This position of the production.
    Position(usize),
    /// A construct without parts: the operator that the production spells out, or an empty list.
    Constant(Constructor),
    Boolean(bool),
}

/// The term that a reduction builds.
#[derive(Clone, Debug)]
pub(crate) enum Build {
    Pass(usize),
    Node(Constructor, Vec<Source>),
    Boolean(bool),
    EmptyMap(Sort),
    /// `{ key -> value`
    FirstEntry(Sort),
    /// `entries , key -> value`
    NextEntry,
    /// `entries }`
    CloseMap(Sort),
    /// `map [ key <- value`, or `updates , key <- value`
    Update,
}

/// The production of a construct's printed notation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Printed {
    /// The slot that holds an operator, if there is one production for each.
    pub operator_slot: Option<usize>,
    /// `None` stands for no operator, or for a metavariable in its place.
    pub productions: Vec<(Option<Constructor>, ProductionId)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Tables {
    pub grammar: Grammar,
    pub table: Table,
    pub moves: Moves,
    /// By production: its left side, its length and what it builds.
    pub reductions: Vec<(Nonterminal, usize, Build)>,
    pub symbols: Symbols,
    pub spellings: Spellings,
    /// By head: a bit for each sort that has such terms.
    pub sorts_by_head: Vec<u64>,
    /// The same, for the sorts that have every term with that head.
    pub sure_sorts_by_head: Vec<u64>,
    /// By sort: a bit for each sort that has all its terms.
    pub holders: Vec<u64>,
    /// By head: the sorts that have such terms without brackets.
    pub bare_sorts_by_head: Vec<u64>,
    pub home_by_head: Vec<Option<Sort>>,
    /// By sort: a bit for itself and each sort that it includes.
    pub included: Vec<u64>,
    /// By constructor.
    pub printed: Vec<Printed>,
    /// By production: the terminals before which the parser does not always reduce it.
    pub not_reduced_before: Vec<Vec<Terminal>>,
    /// By production: the terminals that the parser does not always shift in its place.
    pub not_shifted_after: Vec<Vec<Terminal>>,
    /// By sort.
    pub first: Vec<Vec<Terminal>>,
    /// By token: the characters that would make a longer token of it.
    pub extensions: Vec<Vec<char>>,
    pub identifier_primes: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Symbols {
    pub identifier: Terminal,
    pub numeral: Terminal,
    pub negative_numeral: Terminal,
    pub hole: Terminal,
    /// `{`, if the language has it.
    pub open_brace: Option<Terminal>,
    /// By token.
    pub tokens: Vec<Terminal>,
    /// By sort: a metavariable or an abbreviation.
    pub stand_ins: Vec<Terminal>,
    /// By sort.
    pub sorts: Vec<Nonterminal>,
    pub judgment: Nonterminal,
}

struct Lowering<'a> {
    declared: &'a Declared,
    grammar: Grammar,
    symbols: Symbols,
    builds: Vec<(Nonterminal, usize, Build)>,
    printed: Vec<Printed>,
}

impl Tables {
    pub fn new(declared: &Declared) -> Result<Tables, TooLarge> {
        let mut lowering = Lowering::new(declared);
        (0..declared.sorts.len()).for_each(|sort| lowering.add_sort(Sort::new(sort)));
        declared.judgments.iter().for_each(|&form| lowering.add_constructor(lowering.symbols.judgment, form, None));
        let Lowering { mut grammar, symbols, builds, printed, .. } = lowering;
        let sets = Sets::new(&grammar);
        let first: Vec<Vec<Terminal>> = symbols.sorts.iter().map(|&sort| sets.first(sort).collect()).collect();
        give_juxtaposition_its_level(declared, &first, &mut grammar);
        let table = Table::lalr1(&grammar, MAX_STATES)?;

        let mut not_reduced_before = vec![Vec::new(); builds.len()];
        let mut not_shifted_after = not_reduced_before.clone();
        for contest in table.contests() {
            for (list, loser) in [(&mut not_reduced_before, Winner::Reduce), (&mut not_shifted_after, Winner::Shift)] {
                if let Some(terminals) = list.get_mut(contest.production.index())
                    && contest.winner != loser
                    && !terminals.contains(&contest.terminal)
                {
                    terminals.push(contest.terminal);
                }
            }
        }
        let included = reachable(declared, false);
        let with_groups = reachable(declared, true);
        let (owners, partial_owners) = (owners_by_head(declared, false), owners_by_head(declared, true));
        let holders = |reach: &[u64], owners: &[u64]| -> Vec<u64> {
            let holds = |owner: u64| {
                (0..reach.len()).filter(|&sort| reach[sort] & owner != 0).fold(0, |bits, sort| bits | 1 << sort)
            };
            owners.iter().map(|&owner| holds(owner)).collect()
        };
        Ok(Tables {
            sorts_by_head: holders(&with_groups, &partial_owners),
            sure_sorts_by_head: holders(&with_groups, &owners),
            holders: holders(&with_groups, &(0..declared.sorts.len()).map(|sort| 1 << sort).collect::<Vec<_>>()),
            bare_sorts_by_head: holders(&included, &partial_owners),
            home_by_head: owners
                .iter()
                .map(|&bits| (bits != 0).then(|| Sort::new(bits.trailing_zeros() as usize)))
                .collect(),
            included,
            spellings: Spellings::new(declared, &symbols.tokens),
            extensions: extensions(declared),
            identifier_primes: declared.has_primes(),
            moves: Moves::new(&grammar, &table, &builds),
            reductions: builds,
            grammar,
            table,
            symbols,
            printed,
            not_reduced_before,
            not_shifted_after,
            first,
        })
    }
}

impl Tables {
    /// The terminals under which a name for terms of `sorts` is offered: one for each sort that
    /// includes none of the others, since the parser reaches those from there.
    pub fn stand_ins_for(&self, sorts: u64) -> impl Iterator<Item = Terminal> {
        let members = move || (0..self.included.len()).filter(move |sort| sorts >> sort & 1 == 1);
        let includes = |outer: usize, inner: usize| self.included[outer] >> inner & 1 == 1;
        members()
            .filter(move |&sort| !members().any(|other| includes(sort, other) && !includes(other, sort)))
            .map(|sort| self.symbols.stand_ins[sort])
    }

    /// The sorts that have every term of `sort`.
    pub fn supersets(&self, sort: Sort) -> u64 {
        let heads = (0..self.sorts_by_head.len()).filter(|&head| self.sorts_by_head[head] >> sort.index() & 1 == 1);
        self.holders[sort.index()]
            | heads.map(|head| self.sure_sorts_by_head[head]).reduce(|all, bits| all & bits).unwrap_or(0)
    }
}

impl<'a> Lowering<'a> {
    fn new(declared: &'a Declared) -> Lowering<'a> {
        let mut grammar = Grammar::new();
        let mut symbols = Symbols {
            identifier: grammar.add_terminal("identifier"),
            numeral: grammar.add_terminal("numeral"),
            negative_numeral: grammar.add_terminal("negative-numeral"),
            hole: grammar.add_terminal("?"),
            open_brace: None,
            tokens: declared.tokens.iter().map(|token| grammar.add_terminal(token.text())).collect(),
            stand_ins: declared
                .sorts
                .iter()
                .map(|sort| grammar.add_terminal(&format!("some-{}", sort.names[0])))
                .collect(),
            sorts: declared.sorts.iter().map(|sort| grammar.add_nonterminal(&sort.names[0])).collect(),
            judgment: grammar.add_nonterminal("judgment"),
        };
        symbols.open_brace = declared.token_spelled(MAP_TOKENS[0]).map(|token| symbols.tokens[token.index()]);
        for (token, &terminal) in declared.tokens.iter().zip(&symbols.tokens) {
            if let Some(precedence) = token.precedence {
                grammar.set_precedence(terminal, precedence);
            }
        }
        grammar.add_start(symbols.judgment);
        symbols.sorts.iter().for_each(|&sort| grammar.add_start(sort));
        Lowering {
            declared,
            grammar,
            symbols,
            builds: Vec::new(),
            printed: vec![Printed::default(); declared.constructors.len()],
        }
    }

    fn add(&mut self, left: Nonterminal, right: Vec<Symbol>, build: Build) {
        self.builds.push((left, right.len(), build));
        self.grammar.add_production(left, right, None);
    }

    fn token(&self, token: Token) -> Symbol {
        Symbol::Terminal(self.symbols.tokens[token.index()])
    }

    fn sort(&self, sort: Sort) -> Symbol {
        Symbol::Nonterminal(self.symbols.sorts[sort.index()])
    }

    fn add_sort(&mut self, sort: Sort) {
        let declared = self.declared;
        let left = self.symbols.sorts[sort.index()];
        let info = &declared.sorts[sort.index()];
        let mut leaves = vec![self.symbols.stand_ins[sort.index()], self.symbols.hole];
        match info.kind {
            SortKind::Identifier { .. } => leaves.push(self.symbols.identifier),
            SortKind::Natural => leaves.push(self.symbols.numeral),
            SortKind::Integer => leaves.extend([self.symbols.numeral, self.symbols.negative_numeral]),
            SortKind::Boolean => {
                for (&token, value) in declared.booleans.iter().flatten().zip([true, false]) {
                    self.add(left, vec![self.token(token)], Build::Boolean(value));
                }
            }
            SortKind::Map { key, value, arrow } => {
                self.add_map(sort, self.sort(key), self.token(arrow), self.sort(value))
            }
            SortKind::Constructed(_) => {}
        }
        leaves.into_iter().for_each(|leaf| self.add(left, vec![Symbol::Terminal(leaf)], Build::Pass(0)));
        for alternative in info.alternatives() {
            match alternative {
                Alternative::Includes(inner) => self.add(left, vec![self.sort(*inner)], Build::Pass(0)),
                Alternative::Group(inner, notation) => {
                    let symbol =
                        |item| if let Item::Token(token) = item { self.token(token) } else { self.sort(*inner) };
                    let position =
                        notation.items.iter().position(|(item, _)| matches!(item, Item::Slot(_))).unwrap_or(0);
                    self.add(
                        left,
                        notation.items.iter().map(|&(item, _)| symbol(item)).collect(),
                        Build::Pass(position),
                    );
                }
                Alternative::Construct(constructor) => self.add_constructor(left, *constructor, None),
                Alternative::Restriction(constructor, sorts) => self.add_constructor(left, *constructor, Some(sorts)),
            }
        }
    }

    fn add_map(&mut self, sort: Sort, key: Symbol, arrow: Symbol, value: Symbol) {
        let [open, close, comma, open_update, close_update, gets, empty] =
            MAP_TOKENS.map(|text| self.token(self.declared.token_spelled(text).expect("a map declares its tokens")));
        let map = self.symbols.sorts[sort.index()];
        let name = &self.declared.sorts[sort.index()].names[0];
        let entries = self.grammar.add_nonterminal(&format!("{name}-entries"));
        let updates = self.grammar.add_nonterminal(&format!("{name}-updates"));
        self.add(map, vec![open, close], Build::EmptyMap(sort));
        self.add(map, vec![empty], Build::EmptyMap(sort));
        self.add(map, vec![Symbol::Nonterminal(entries), close], Build::CloseMap(sort));
        self.add(entries, vec![open, key, arrow, value], Build::FirstEntry(sort));
        self.add(entries, vec![Symbol::Nonterminal(entries), comma, key, arrow, value], Build::NextEntry);
        self.add(map, vec![Symbol::Nonterminal(updates), close_update], Build::Pass(0));
        for sign in if gets == arrow { vec![gets] } else { vec![gets, arrow] } {
            self.add(updates, vec![Symbol::Nonterminal(map), open_update, key, sign, value], Build::Update);
            self.add(updates, vec![Symbol::Nonterminal(updates), comma, key, sign, value], Build::Update);
        }
    }

    /// The operators of `sort`, if it is nothing but single tokens.
    fn operators(&self, sort: Sort) -> Option<Vec<(Constructor, Token)>> {
        let operator = |alternative: &Alternative| match alternative {
            Alternative::Construct(constructor) => match &self.declared.constructors[constructor.index()].notations[..]
            {
                [Notation { items, .. }] => match items[..] {
                    [(Item::Token(token), _)] => Some((*constructor, token)),
                    _ => None,
                },
                _ => None,
            },
            _ => None,
        };
        self.declared.sorts[sort.index()]
            .alternatives()
            .iter()
            .map(operator)
            .collect::<Option<Vec<_>>>()
            .filter(|all| !all.is_empty())
    }

    /// `E op E` becomes one production for each operator, so that each has its own precedence.
    fn add_constructor(&mut self, left: Nonterminal, constructor: Constructor, restricted: Option<&[Sort]>) {
        let info = &self.declared.constructors[constructor.index()];
        let sort_at = |slot: usize| restricted.map_or(info.slots[slot].sort, |sorts| sorts[slot]);
        let operators = (0..info.slots.len())
            .filter(|_| left != self.symbols.judgment && info.slots.len() > 1)
            .find_map(|slot| Some((slot, self.operators(sort_at(slot))?)));
        let operator_slot = operators.as_ref().map(|(slot, _)| *slot);
        let choices: Vec<_> = operators.into_iter().flat_map(|(_, all)| all).map(Some).chain([None]).collect();
        if restricted.is_none() {
            self.printed[constructor.index()].operator_slot = operator_slot;
        }
        for (number, notation) in info.notations.iter().enumerate() {
            for &operator in &choices {
                let mut sources = vec![Source::Position(0); info.slots.len()];
                notation.implied.iter().for_each(|&(slot, source)| sources[slot] = source);
                let mut right = Vec::new();
                for (position, &(item, _)) in notation.items.iter().enumerate() {
                    right.push(match item {
                        Item::Token(token) => self.token(token),
                        Item::Slot(slot) => {
                            sources[slot] = Source::Position(position);
                            match (Some(slot) == operator_slot, operator) {
                                (true, Some((operator, token))) => {
                                    sources[slot] = Source::Constant(operator);
                                    self.token(token)
                                }
                                (true, None) => Symbol::Terminal(self.symbols.stand_ins[sort_at(slot).index()]),
                                (false, _) => self.sort(sort_at(slot)),
                            }
                        }
                    });
                }
                let last_terminal = right
                    .iter()
                    .rev()
                    .find_map(|symbol| if let Symbol::Terminal(last) = symbol { Some(*last) } else { None });
                let precedence = notation.level.or_else(|| self.grammar.precedence(last_terminal?));
                self.builds.push((left, right.len(), Build::Node(constructor, sources)));
                let production = self.grammar.add_production(left, right, precedence);
                if number == 0 && restricted.is_none() {
                    self.printed[constructor.index()]
                        .productions
                        .push((operator.map(|(operator, _)| operator), production));
                }
            }
        }
    }
}

/// The tokens that every map sort brings with it.
pub(crate) const MAP_TOKENS: [&str; 7] = ["{", "}", ",", "[", "]", "<-", "∅"];

/// In `e e @app` no token stands for the operator, so those that can start the argument take its level.
fn give_juxtaposition_its_level(declared: &Declared, first: &[Vec<Terminal>], grammar: &mut Grammar) {
    for info in &declared.constructors {
        for notation in &info.notations {
            if let (Some(level), [(Item::Slot(_), _), (Item::Slot(argument), _)]) =
                (notation.level, &notation.items[..])
            {
                for &terminal in &first[info.slots[*argument].sort.index()] {
                    if grammar.precedence(terminal).is_none() {
                        grammar.set_precedence(terminal, level);
                    }
                }
            }
        }
    }
}

/// By sort: the sorts whose terms it has, without or also with brackets.
pub(crate) fn reachable(declared: &Declared, through_groups: bool) -> Vec<u64> {
    let inner_bit = |alternative: &Alternative| match alternative {
        Alternative::Includes(inner) => 1 << inner.index(),
        Alternative::Group(inner, _) if through_groups => 1 << inner.index(),
        _ => 0,
    };
    let mut reach: Vec<u64> = declared
        .sorts
        .iter()
        .enumerate()
        .map(|(own, sort)| sort.alternatives().iter().fold(1 << own, |bits, next| bits | inner_bit(next)))
        .collect();
    for via in 0..reach.len() {
        let onward = reach[via];
        reach.iter_mut().filter(|bits| **bits >> via & 1 == 1).for_each(|bits| *bits |= onward);
    }
    reach
}

/// By head: the sorts that declare it themselves.
fn owners_by_head(declared: &Declared, with_restrictions: bool) -> Vec<u64> {
    let mut owners = vec![0; head::FIRST_CONSTRUCTOR + declared.constructors.len()];
    for (number, sort) in declared.sorts.iter().enumerate() {
        let heads = match &sort.kind {
            SortKind::Identifier { .. } => vec![head::NAME],
            SortKind::Integer => vec![head::NATURAL, head::NEGATIVE],
            SortKind::Natural => vec![head::NATURAL],
            SortKind::Boolean => vec![head::TRUE, head::FALSE],
            SortKind::Map { .. } => vec![head::FIRST_MAP + number],
            SortKind::Constructed(alternatives) => alternatives
                .iter()
                .filter_map(|one| match one {
                    Alternative::Restriction(built, _) if with_restrictions => Some(built.head()),
                    _ => one.construct().map(Constructor::head),
                })
                .collect(),
        };
        heads.into_iter().for_each(|head| owners[head] |= 1 << number);
    }
    owners
}

fn extensions(declared: &Declared) -> Vec<Vec<char>> {
    let all = || {
        declared.tokens.iter().flat_map(|token| &token.spellings).chain(declared.comments.iter().map(|(open, _)| open))
    };
    declared
        .tokens
        .iter()
        .map(|token| all().filter_map(|longer| longer.strip_prefix(token.text())?.chars().next()).collect())
        .collect()
}
