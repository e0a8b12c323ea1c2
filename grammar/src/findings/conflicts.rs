//! The conflicts of an LR table, each with an input that reaches it.

use serde::Serialize;

use super::{Bounds, TwoTrees, sentence};
use crate::lr::{Clash, Found, Outcome, Search, Seed};
use crate::{Action, GrammarFile, StateId, Symbol, Table};

/// Conflicts of real grammars can lie deep in a sentence.
const LEAST_MAX_LENGTH: usize = 100;

/// One cell of an LR table with several actions that precedence does not separate.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Conflict {
    /// The state.
    pub state: usize,
    /// The lookahead.
    pub terminal: String,
    /// `shift/reduce` or `reduce/reduce`.
    pub kind: &'static str,
    /// The actions, the one that yacc takes first: `shift`, `reduce E → E + E` or `accept`.
    pub actions: Vec<String>,
    /// The items that call for them.
    pub items: Vec<String>,
    /// Symbols that lead to the state.
    pub stack: Vec<String>,
    /// A shortest sentence that reaches the conflict; none if there is none, or past the bound.
    pub example: Option<ConflictExample>,
    /// Whether two trees of one string part ways here; unknown past the bound.
    pub ambiguous: Option<bool>,
    /// A shortest such string. Its trees are those of the first action and of a later one.
    pub ambiguity: Option<TwoTrees>,
    /// The action that each of those trees takes.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub tree_actions: Vec<String>,
}

/// A sentence, cut where the parser meets a conflict.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ConflictExample {
    /// Its tokens with spaces between, or `ε`.
    pub text: String,
    /// The same with `●` at the conflict.
    pub dotted: String,
}

/// Describes conflicts. Two trees are looked for only if `with_trees`.
pub(super) fn describe(
    file: &GrammarFile,
    table: &Table,
    clashes: &[Clash],
    with_trees: bool,
    bounds: &Bounds,
) -> Vec<Conflict> {
    if clashes.is_empty() {
        return Vec::new();
    }
    let grammar = &file.grammar;
    let entrances = entrances(table);
    let mut conflicts: Vec<Conflict> = clashes.iter().map(|c| outline(file, table, &entrances, c)).collect();
    let mut search = Search::new(grammar, table);
    let max_length = bounds.length().max(LEAST_MAX_LENGTH);
    let seed = |clash: &Clash, actions| Seed { state: clash.state, terminal: clash.terminal, actions };

    // Examples come first, so that a hard search for trees cannot use up their steps.
    for (conflict, clash) in conflicts.iter_mut().zip(clashes) {
        let shifts = usize::from(matches!(clash.actions[0], Action::Shift(_)));
        let (shift, reductions) = clash.actions.split_at(shifts);
        for actions in [reductions, shift] {
            if conflict.example.is_some() || search.work() > bounds.steps() {
                break;
            }
            let seeds = actions.iter().map(|&action| seed(clash, vec![action]));
            if let Outcome::Found(found) = search.run(seeds, max_length, bounds.steps() / 50) {
                conflict.stack = found.stack.iter().map(|&s| grammar.name(s).to_owned()).collect();
                conflict.example = Some(example(file, &found));
            }
        }
    }
    let limit = search.work() + if with_trees { bounds.steps() } else { 0 };
    for (done, (conflict, clash)) in conflicts.iter_mut().zip(clashes).enumerate() {
        let left = limit.saturating_sub(search.work());
        if left == 0 {
            break;
        }
        let actions = &clash.actions;
        let pairs = (1..actions.len()).flat_map(|b| (0..b).map(move |a| vec![actions[a], actions[b]]));
        let share = left / (clashes.len() - done + 3).min(25);
        match search.run(pairs.map(|pair| seed(clash, pair)), max_length, share) {
            Outcome::Found(found) => {
                let parting = found.runs[0].iter().zip(&found.runs[1]).take_while(|(a, b)| a == b).count();
                let taken = |run: &Vec<crate::Step>| match run.get(parting) {
                    Some(crate::Step::Shift(_)) => "shift".to_owned(),
                    Some(&crate::Step::Reduce(id)) => show_action(file, Action::Reduce(id)),
                    None => show_action(file, Action::Accept),
                };
                conflict.tree_actions = found.runs.iter().map(taken).collect();
                // Among equally short examples, the one with two trees says most.
                let both = example(file, &found);
                let length = |example: &ConflictExample| example.dotted.split(' ').count();
                if conflict.example.as_ref().is_none_or(|known| length(known) >= length(&both)) {
                    conflict.stack = found.stack.iter().map(|&s| grammar.name(s).to_owned()).collect();
                    conflict.example = Some(both);
                }
                conflict.ambiguous = Some(true);
                conflict.ambiguity = Some(TwoTrees::new(file, found.runs));
            }
            Outcome::Impossible => conflict.ambiguous = Some(false),
            Outcome::NoneBelow(_) => {}
        }
    }
    conflicts
}

fn example(file: &GrammarFile, found: &Found) -> ConflictExample {
    let terminals = found.runs[0].iter().filter_map(|step| step.terminal());
    let mut tokens: Vec<&str> = terminals.map(|terminal| file.literal(terminal)).collect();
    let text = sentence(&tokens);
    tokens.insert(found.position, "●");
    ConflictExample { text, dotted: tokens.join(" ") }
}

pub(super) fn show_action(file: &GrammarFile, action: Action) -> String {
    match action {
        Action::Shift(_) => "shift".to_owned(),
        Action::Reduce(id) => format!("reduce {}", file.grammar.show_production(id)),
        Action::Accept => "accept".to_owned(),
    }
}

/// For each state, the first way into it, which is on a shortest path as states are numbered.
fn entrances(table: &Table) -> Vec<Option<(StateId, Symbol)>> {
    let mut entrances = vec![None; table.states().len()];
    for state in table.states() {
        for &(symbol, target) in table.automaton.transitions.get(state.index()) {
            entrances[target.index()].get_or_insert((state, symbol));
        }
    }
    entrances
}

fn outline(file: &GrammarFile, table: &Table, entrances: &[Option<(StateId, Symbol)>], clash: &Clash) -> Conflict {
    let (grammar, items) = (&file.grammar, &table.automaton.items);
    let shifts = matches!(clash.actions[0], Action::Shift(_));
    let involved = |&item: &u32| match items.after_dot[item as usize] {
        Some(symbol) => shifts && symbol == clash.terminal.into(),
        None => clash.actions.contains(&items.production(item).map_or(Action::Accept, Action::Reduce)),
    };
    let closure = table.automaton.closure(grammar, clash.state).into_iter();
    let back = std::iter::successors(entrances[clash.state.index()], |way| entrances[way.0.index()]);
    let mut stack: Vec<String> = back.map(|way| grammar.name(way.1).to_owned()).collect();
    stack.reverse();
    Conflict {
        state: clash.state.index(),
        terminal: grammar.terminal_name(clash.terminal).to_owned(),
        kind: if shifts { "shift/reduce" } else { "reduce/reduce" },
        actions: clash.actions.iter().map(|&action| show_action(file, action)).collect(),
        items: closure.filter(involved).map(|item| table.show_item(grammar, item)).collect(),
        stack,
        example: None,
        ambiguous: None,
        ambiguity: None,
        tree_actions: Vec::new(),
    }
}
