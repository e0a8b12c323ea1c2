//! A shortest string with two trees.

use serde::Serialize;

use super::{Bounds, MAX_STATES, sentence, tokens};
use crate::forest::Forest;
use crate::language::{Sentences, Store};
use crate::lr::{Outcome, Search, Seed};
use crate::recursion::Corners;
use crate::shortest::Shortest;
use crate::tree::{Parsed, Step};
use crate::{Grammar, GrammarError, GrammarFile, LrMethod, Sets, Table, Tree, Winner};

/// What is known of a grammar's ambiguity, under its precedence declarations.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Ambiguity {
    /// The answer.
    pub verdict: AmbiguityVerdict,
    /// Exactly what was shown, in a sentence.
    pub message: String,
    /// A shortest string with two trees.
    pub witness: Option<TwoTrees>,
    /// With the verdict unknown: no string of up to this many tokens has two trees.
    pub searched_up_to: Option<usize>,
    /// How the grammar was read.
    pub notes: Vec<String>,
}

/// Ambiguity is undecidable, so there are three answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum AmbiguityVerdict {
    /// There is a witness.
    Ambiguous,
    /// No string of any length has two trees.
    Unambiguous,
    /// The search met its bound.
    Unknown,
}

/// A string with two parse trees.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TwoTrees {
    /// Its tokens with spaces between, or `ε`.
    pub text: String,
    /// Its tokens.
    pub tokens: Vec<String>,
    /// Two of its trees.
    pub trees: Vec<Tree>,
}

impl TwoTrees {
    pub(crate) fn new(file: &GrammarFile, runs: Vec<Vec<Step>>) -> Self {
        let parsed: Vec<Parsed> = runs.into_iter().map(|run| Parsed::new(file, run)).collect();
        TwoTrees {
            text: sentence(&parsed[0].texts),
            tokens: parsed[0].texts.iter().map(|&text| text.to_owned()).collect(),
            trees: parsed.iter().map(Parsed::parse_tree).collect(),
        }
    }
}

impl Ambiguity {
    /// Proves the grammar unambiguous, or searches for a witness up to the bounds.
    pub fn search(file: &GrammarFile, bounds: &Bounds) -> Result<Self, GrammarError> {
        let grammar = &file.grammar;
        let table = Table::lalr1(grammar, MAX_STATES)?;
        let settles = table.contests().iter().any(|contest| contest.winner != Winner::Unsettled);
        let applied =
            settles.then_some("Precedence declarations rule out some trees; `--no-precedence` keeps them all.");
        let answer = |verdict, message: String| Ambiguity {
            verdict,
            message,
            witness: None,
            searched_up_to: None,
            notes: file.notes.iter().cloned().chain(applied.map(str::to_owned)).collect(),
        };
        let unambiguous = |why: &str| answer(AmbiguityVerdict::Unambiguous, format!("unambiguous: {why}"));
        let canonical = || Table::new(grammar, LrMethod::Lr1, bounds.lr1_states());
        if table.is_deterministic(grammar) {
            return Ok(unambiguous("it is LR(1), even LALR(1)"));
        }
        if seeds(grammar, &table).next().is_none() {
            return Ok(unambiguous("its precedence declarations settle every LALR(1) conflict"));
        }
        if table.contests().is_empty() && canonical().is_ok_and(|lr1| lr1.is_deterministic(grammar)) {
            return Ok(unambiguous("it is LR(1)"));
        }
        let outcome = match has_useful_cycle(grammar) {
            true => by_enumeration(file, bounds).map(|runs| (runs, true)),
            false => match Search::new(grammar, &table).run(seeds(grammar, &table), bounds.length(), bounds.steps()) {
                Outcome::Found(found) => Ok((found.runs, found.is_shortest)),
                Outcome::NoneBelow(length) => Err(length),
                Outcome::Impossible => {
                    return Ok(unambiguous("at each LALR(1) conflict, only one choice can lead to a sentence"));
                }
            },
        };
        Ok(match outcome {
            Ok((runs, is_shortest)) => {
                let witness = TwoTrees::new(file, runs);
                let least = if is_shortest { ", and no shorter string has" } else { "" };
                let message = format!("ambiguous: `{}` has two trees{least}", witness.text);
                Ambiguity { witness: Some(witness), ..answer(AmbiguityVerdict::Ambiguous, message) }
            }
            Err(length) => {
                let searched_up_to = length.checked_sub(1);
                let shown = match searched_up_to {
                    Some(length) => format!("none up to {}", tokens(length)),
                    None => "nothing is ruled out".to_owned(),
                };
                let stop = if length > bounds.length() { "" } else { ", where the search reached its bound" };
                let message = format!("no string with two trees was found: {shown}{stop}; a longer one may exist");
                Ambiguity { searched_up_to, ..answer(AmbiguityVerdict::Unknown, message) }
            }
        })
    }
}

/// Every pair of actions that share a cell.
fn seeds<'a>(grammar: &'a Grammar, table: &'a Table) -> impl Iterator<Item = Seed> + 'a {
    let cells = table.states().flat_map(|state| grammar.columns().map(move |t| (state, t)));
    cells.flat_map(|(state, terminal)| {
        let actions = table.actions(state, terminal);
        let pairs = (1..actions.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
        pairs.map(move |(earlier, later)| Seed { state, terminal, actions: vec![actions[earlier], actions[later]] })
    })
}

/// With `A ⇒+ A` a parser can work for ever without reading, which would stall the search.
fn has_useful_cycle(grammar: &Grammar) -> bool {
    let contexts = Shortest::new(grammar).contexts(grammar, grammar.starts());
    let cycles = Corners::new(grammar, &Sets::new(grammar)).cycles();
    cycles.iter().any(|cycle| contexts[cycle[0].index()].is_some())
}

/// Parses every sentence, shortest first. Gives two trees, or the first length not ruled out.
fn by_enumeration(file: &GrammarFile, bounds: &Bounds) -> Result<Vec<Vec<Step>>, usize> {
    let mut store = Store::new(bounds.steps());
    let mut budget = bounds.steps();
    let alone = |&start| {
        let mut alone = file.clone();
        alone.grammar.set_only_start(start);
        alone
    };
    let files: Vec<GrammarFile> = file.grammar.starts().iter().take(100).map(alone).collect();
    let mut languages = Vec::new();
    for file in files.iter().filter(|_| files.len() == file.grammar.starts().len()) {
        let table = Table::lalr1(&file.grammar, MAX_STATES).or(Err(0usize))?;
        languages.push((file, table, Sentences::new(file, &mut store).ok_or(0usize)?));
    }
    for length in (0..=bounds.length()).filter(|_| !files.is_empty()) {
        for (file, table, sentences) in &mut languages {
            let strings = sentences.next(&mut store).ok_or(length)?;
            for place in 0..store.size(strings) {
                let cost = (length + 1) * (20 + file.grammar.productions().len());
                budget = budget.checked_sub(cost).ok_or(length)?;
                let input = sentences.terminals(&store.string(strings, place)).ok_or(length)?;
                if let Ok(trees) = Forest::parse(&file.grammar, table, file.start(), &input).or(Err(length))? {
                    let runs = trees.first(2).or(Err(length))?;
                    if runs.len() == 2 {
                        return Ok(runs);
                    }
                }
            }
        }
    }
    Err(if languages.is_empty() { 0 } else { bounds.length() + 1 })
}
