//! Everything that can be said of a grammar without an input.

use std::collections::BTreeMap;

use serde::Serialize;

use super::{Bounds, Conflict, LlConflict, MAX_STATES, conflicts, ll_conflicts};
use crate::ll::Predictions;
use crate::lr::Clash;
use crate::recursion::Corners;
use crate::shortest::Shortest;
use crate::{
    ConflictCounts, Grammar, GrammarError, GrammarFile, LeftRecursion, LrMethod, LrState, Nonterminal, Overlap, Sets,
    Table, Terminal,
};

/// Unless they are asked for, automata with more states and tables with more cells are left out.
const SMALL_AUTOMATON: usize = 70;
const SMALL_TABLE: usize = 2_000;
/// Past these they are left out in any case.
const MAX_ITEMS: usize = 500_000;
const MAX_CELLS: usize = 2_000_000;
const MAX_LL_CONFLICTS: usize = 100;
const MAX_LR_CONFLICTS: usize = 1_000;

/// What to put in a [`Report`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReportOptions {
    /// The automata to write out. By default all four, where they are small.
    pub automata: Option<Vec<LrMethod>>,
    /// Write out the LL(1) table even if it is large.
    pub ll1_table: bool,
    /// How far to search.
    pub bounds: Bounds,
}

/// A grammar's sets, defects, classes, tables and conflicts. Symbols are given by name.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The start symbols.
    pub start: Vec<String>,
    /// The terminals as they were read, without `$`.
    pub terminals: Vec<String>,
    /// The nonterminals.
    pub nonterminals: Vec<String>,
    /// The productions. Tables count them from 1.
    pub productions: Vec<String>,
    /// How the grammar was read.
    pub notes: Vec<String>,
    /// The classes that it belongs to, without the help of precedence.
    pub classes: Classes,
    /// The sizes of its automata.
    pub states: StateCounts,
    /// The LALR(1) table's conflicts after precedence, as ocamlyacc counts them.
    pub conflicts: ConflictCounts,
    /// How many shifts against reductions precedence settles.
    pub settled_by_precedence: usize,
    /// The nonterminals that derive ε.
    pub nullable: Vec<String>,
    /// FIRST of each nonterminal, with `ε` last.
    pub first: BTreeMap<String, Vec<String>>,
    /// FOLLOW of each nonterminal, with `$` last.
    pub follow: BTreeMap<String, Vec<String>>,
    /// The nonterminals that derive no string.
    pub unproductive: Vec<String>,
    /// The other nonterminals, then the terminals, that take part in no sentence.
    pub unreachable: Vec<String>,
    /// The nonterminals that derive exactly themselves.
    pub cyclic: Vec<String>,
    /// Each way in which a nonterminal is left-recursive.
    pub left_recursion: Vec<LeftRecursion>,
    /// The nonterminals that fail the pairwise-disjointness test.
    pub not_pairwise_disjoint: Vec<Overlap>,
    /// By nonterminal and terminal, the numbers of the productions to choose.
    pub ll1_table: Option<BTreeMap<String, BTreeMap<String, Vec<usize>>>>,
    /// The cells of that table with several productions.
    pub ll1_conflicts: Vec<LlConflict>,
    /// The cells of the LALR(1) table with a conflict.
    pub lalr1_conflicts: Vec<Conflict>,
    /// The automata with their tables.
    pub automata: Vec<LrView>,
    /// What is missing here because of a bound.
    pub left_out: Vec<String>,
}

/// Which deterministic methods can parse a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Classes {
    /// No LL(1) conflict and no left recursion.
    pub ll1: bool,
    /// No conflict without lookahead. To accept is a reduction like any other.
    pub lr0: bool,
    /// No conflict with FOLLOW sets.
    pub slr1: bool,
    /// No LALR(1) conflict.
    pub lalr1: bool,
    /// No canonical LR(1) conflict; unknown past the bound on states.
    pub lr1: Option<bool>,
}

/// How many states the automata have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct StateCounts {
    /// The LR(0) automaton, which SLR(1) and LALR(1) share.
    pub lr0: usize,
    /// The canonical LR(1) automaton; unknown past the bound.
    pub lr1: Option<usize>,
}

/// The automaton and table of one LR method.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LrView {
    /// The method.
    pub method: LrMethod,
    /// The states, in order of their numbers.
    pub states: Vec<LrState>,
    /// Its conflicts after precedence, without trees.
    pub conflicts: Vec<Conflict>,
}

impl Report {
    /// Analyses a grammar.
    pub fn new(file: &GrammarFile, options: &ReportOptions) -> Result<Self, GrammarError> {
        let (grammar, bounds) = (&file.grammar, &options.bounds);
        if grammar.terminals().len() * grammar.nonterminals().len() > MAX_CELLS {
            let message = format!("a report allows at most {MAX_CELLS} pairs of a terminal and a nonterminal");
            return Err(GrammarError::new(message));
        }
        let sets = Sets::new(grammar);
        let corners = Corners::new(grammar, &sets);
        let predictions = Predictions::new(grammar, &sets);
        let shortest = Shortest::new(grammar);
        let name = |nonterminal| grammar.nonterminal_name(nonterminal).to_owned();
        let those =
            |test: &dyn Fn(Nonterminal) -> bool| grammar.nonterminals().filter(|&n| test(n)).map(name).collect();
        let mut left_out = Vec::new();

        let lalr = Table::lalr1(grammar, MAX_STATES)?;
        let canonical = Table::new(grammar, LrMethod::Lr1, bounds.lr1_states()).ok();
        if canonical.is_none() {
            left_out
                .push(format!("The canonical LR(1) automaton is past the bound of {} states.", bounds.lr1_states()));
        }
        let clashes = lalr.clashes(grammar);
        let lalr1_conflicts = lalr1_conflicts(file, &lalr, &clashes, bounds, &mut left_out);

        let mut cells: Vec<_> = predictions.conflicts().take(MAX_LL_CONFLICTS + 1).collect();
        if cells.len() > MAX_LL_CONFLICTS {
            left_out.push(format!("Only the first {MAX_LL_CONFLICTS} LL(1) conflicts are listed."));
            cells.truncate(MAX_LL_CONFLICTS);
        }
        let small = grammar.terminals().len() * grammar.nonterminals().len() <= SMALL_TABLE;
        let ll1_table = (small || options.ll1_table).then(|| ll1_table(grammar, &predictions));
        if ll1_table.is_none() {
            left_out.push("The LL(1) table is large: `--show ll1` writes it out.".to_owned());
        }
        let left_recursion = corners.describe(grammar);
        let first = |n| {
            let empty = sets.nullable(n).then(|| "ε".to_owned());
            (name(n), grammar.names(sets.first(n)).into_iter().chain(empty).collect())
        };
        let follow = |n| {
            let (end, tokens): (Vec<_>, Vec<_>) = sets.follow(n).partition(|&t| t == Terminal::END);
            (name(n), grammar.names(tokens.into_iter().chain(end)))
        };
        let mut cyclic = corners.cycles().concat();
        cyclic.sort_unstable();
        Ok(Report {
            start: grammar.starts().iter().copied().map(name).collect(),
            terminals: grammar.names(grammar.terminals().skip(1)),
            nonterminals: those(&|_| true),
            productions: grammar.productions().map(|(id, _)| grammar.show_production(id)).collect(),
            notes: file.notes.clone(),
            classes: classes(grammar, cells.is_empty() && left_recursion.is_empty(), &lalr, canonical.as_ref()),
            states: StateCounts { lr0: lalr.states().len(), lr1: canonical.as_ref().map(|table| table.states().len()) },
            conflicts: Clash::total(&clashes),
            settled_by_precedence: lalr.contests().iter().filter(|c| c.winner != crate::Winner::Unsettled).count(),
            nullable: those(&|n| sets.nullable(n)),
            first: grammar.nonterminals().map(first).collect(),
            follow: grammar.nonterminals().map(follow).collect(),
            unproductive: those(&|n| !shortest.is_productive(n.into())),
            unreachable: unreachable(grammar, &shortest),
            cyclic: cyclic.into_iter().map(name).collect(),
            left_recursion,
            not_pairwise_disjoint: grammar.nonterminals().filter_map(|n| predictions.overlap(n)).collect(),
            ll1_table,
            ll1_conflicts: ll_conflicts::describe(file, &sets, &predictions, &cells),
            lalr1_conflicts,
            automata: automata(file, &lalr, canonical.as_ref(), options, &mut left_out)?,
            left_out,
        })
    }
}

fn classes(grammar: &Grammar, ll1: bool, lalr: &Table, canonical: Option<&Table>) -> Classes {
    let holds =
        |method| Table::new(grammar, method, MAX_STATES).is_ok_and(|table| is_of_class(grammar, &table, method));
    let lalr1 = lalr.is_deterministic(grammar);
    let slr1 = lalr1 && holds(LrMethod::Slr1);
    let lr1 = lalr1.then_some(true).or_else(|| Some(canonical?.is_deterministic(grammar)));
    Classes { ll1, lr0: slr1 && holds(LrMethod::Lr0), slr1, lalr1, lr1 }
}

fn lalr1_conflicts(
    file: &GrammarFile,
    lalr: &Table,
    clashes: &[Clash],
    bounds: &Bounds,
    left_out: &mut Vec<String>,
) -> Vec<Conflict> {
    let (all, listed) = (clashes.len(), clashes.len().min(MAX_LR_CONFLICTS));
    let conflicts = conflicts::describe(file, lalr, &clashes[..listed], true, bounds);
    if listed < all {
        left_out.push(format!("Only {listed} of {all} LALR(1) cells with a conflict are listed."));
    }
    let unreached = conflicts.iter().filter(|conflict| conflict.example.is_none()).count();
    if unreached > 0 {
        left_out.push(format!("No input was found, within the bound, for {unreached} of the LALR(1) conflicts."));
    }
    let open = conflicts.iter().filter(|conflict| conflict.ambiguous.is_none()).count();
    if open > 0 {
        left_out.push(format!("The search for two trees reached its bound at {open} of the LALR(1) conflicts."));
    }
    conflicts
}

fn is_of_class(grammar: &Grammar, table: &Table, method: LrMethod) -> bool {
    // The table accepts only at the end of the input, which LR(0) cannot see.
    let accepts_or_shifts = |state| {
        table.actions(state, Terminal::END).contains(&crate::Action::Accept)
            && grammar.terminals().skip(1).any(|t| !table.actions(state, t).is_empty())
    };
    table.is_deterministic(grammar) && !(method == LrMethod::Lr0 && table.states().any(accepts_or_shifts))
}

fn unreachable(grammar: &Grammar, shortest: &Shortest) -> Vec<String> {
    let contexts = shortest.contexts(grammar, grammar.starts());
    let mut used = vec![false; grammar.terminals().len()];
    for (_, production) in grammar.productions() {
        if contexts[production.lhs.index()].is_some() && production.rhs.iter().all(|&s| shortest.is_productive(s)) {
            production.rhs.iter().filter_map(|s| s.terminal()).for_each(|t| used[t.index()] = true);
        }
    }
    let idle = |n: &Nonterminal| contexts[n.index()].is_none() && shortest.is_productive((*n).into());
    let nonterminals = grammar.nonterminals().filter(idle).map(|n| grammar.nonterminal_name(n).to_owned());
    nonterminals.chain(grammar.names(grammar.terminals().skip(1).filter(|t| !used[t.index()]))).collect()
}

fn ll1_table(grammar: &Grammar, predictions: &Predictions) -> BTreeMap<String, BTreeMap<String, Vec<usize>>> {
    let row = |nonterminal| {
        let mut row: BTreeMap<String, Vec<usize>> = BTreeMap::new();
        for &id in grammar.alternatives(nonterminal) {
            for name in grammar.names(predictions.tokens(id)) {
                row.entry(name).or_default().push(id.index() + 1);
            }
        }
        (grammar.nonterminal_name(nonterminal).to_owned(), row)
    };
    grammar.nonterminals().map(row).collect()
}

fn automata(
    file: &GrammarFile,
    lalr: &Table,
    canonical: Option<&Table>,
    options: &ReportOptions,
    left_out: &mut Vec<String>,
) -> Result<Vec<LrView>, GrammarError> {
    let grammar = &file.grammar;
    let mut views = Vec::new();
    let mut large = Vec::new();
    for &method in options.automata.as_deref().unwrap_or(LrMethod::ALL) {
        let Some(sized) = (if method == LrMethod::Lr1 { canonical } else { Some(lalr) }) else {
            continue;
        };
        if options.automata.is_none() && sized.states().len() > SMALL_AUTOMATON {
            large.push(method);
            continue;
        }
        if sized.item_count(grammar) > MAX_ITEMS {
            left_out.push(format!("The {} automaton has more than {MAX_ITEMS} items.", method.name()));
            continue;
        }
        let simple = matches!(method, LrMethod::Lr0 | LrMethod::Slr1);
        let own = simple.then(|| Table::new(grammar, method, MAX_STATES)).transpose()?;
        let table = own.as_ref().unwrap_or(sized);
        let mut clashes = table.clashes(grammar);
        if clashes.len() > MAX_LR_CONFLICTS {
            left_out.push(format!("Only the first {MAX_LR_CONFLICTS} {} conflicts are listed.", method.name()));
            clashes.truncate(MAX_LR_CONFLICTS);
        }
        views.push(LrView {
            method,
            states: table.view(grammar, method),
            conflicts: conflicts::describe(file, table, &clashes, false, &options.bounds),
        });
    }
    if let Some(method) = large.last() {
        let flag = method.name().to_lowercase().replace(['(', ')'], "");
        left_out.push(format!(
            "Automata of more than {SMALL_AUTOMATON} states are written out only on request, as with `--show {flag}`."
        ));
    }
    Ok(views)
}
