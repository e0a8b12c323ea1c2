//! Token classes and regular expressions, as small automata over bytes.
//!
//! The scanner runs these automata and generated parsers carry copies, so the two agree.

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use rustc_hash::FxHashMap;

use crate::GrammarError;
use crate::file::bare;

/// Each class: its regular expression, and the names of terminals that mean it, its own first.
const CLASSES: [(&str, &str); 5] = [
    ("[A-Za-z_][A-Za-z0-9_]*", "identifier id ident var variable name"),
    ("[0-9]+", "integer n int nat natural digits intlit int_lit int_literal"),
    (r"[0-9]+(\.[0-9]+)?", "number num numeral const constant"),
    (r"[0-9]+\.[0-9]*([eE][-+]?[0-9]+)?", "float real"),
    (r#""([^"\\\n]|\\.)*""#, "string str"),
];

const MAX_BYTES: usize = 2 << 20;

/// A regular expression, ready to find its longest match.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub source: String,
    /// The first is where matching starts.
    pub states: Vec<PatternState>,
}

#[derive(Clone, Debug)]
pub(crate) struct PatternState {
    pub accepting: bool,
    /// Lowest byte, highest byte, next state.
    pub edges: Vec<(u8, u8, usize)>,
}

/// The regular expression of the class that a terminal's name suggests.
pub(crate) fn class_named(name: &str) -> Option<&'static str> {
    let name = bare(name).to_lowercase();
    let means = |names: &str| names.split(' ').any(|known| known == name);
    CLASSES.iter().find(|class| means(class.1)).map(|c| c.0)
}

impl Pattern {
    pub fn new(source: &str) -> Result<Self, GrammarError> {
        let config = dense::Config::new()
            .match_kind(MatchKind::All)
            .start_kind(StartKind::Anchored)
            .dfa_size_limit(Some(MAX_BYTES))
            .determinize_size_limit(Some(MAX_BYTES));
        let nfa = regex_automata::nfa::thompson::Config::new().nfa_size_limit(Some(MAX_BYTES));
        let invalid = |reason: &str| GrammarError::new(format!("`/{source}/` cannot define a token: {reason}"));
        let built = (dense::Builder::new().configure(config).thompson(nfa)).build(source);
        let dfa = built.map_err(|error| invalid(&root_cause(&error)))?;
        let start = (dfa.start_state(&start::Config::new().anchored(Anchored::Yes)))
            .map_err(|error| invalid(&root_cause(&error)))?;

        let mut order = vec![start];
        let mut numbers = FxHashMap::from_iter([(start, 0)]);
        let mut states = Vec::new();
        // The crate reports a match one byte late, through states that lead nowhere.
        let ends_here = |state| dfa.is_match_state(dfa.next_eoi_state(state));
        let mut alive = FxHashMap::default();
        while let Some(&state) = order.get(states.len()) {
            let mut edges: Vec<(u8, u8, usize)> = Vec::new();
            for byte in 0..=255 {
                let next = dfa.next_state(state, byte);
                let goes_on = || (0..=255).any(|b| !dfa.is_dead_state(dfa.next_state(next, b)));
                if !*alive.entry(next).or_insert_with(|| ends_here(next) || goes_on()) {
                    continue;
                }
                let target = *numbers.entry(next).or_insert_with(|| {
                    order.push(next);
                    order.len() - 1
                });
                match edges.last_mut() {
                    Some(edge) if edge.2 == target && edge.1 + 1 == byte => edge.1 = byte,
                    _ => edges.push((byte, byte, target)),
                }
            }
            let accepting = ends_here(state);
            states.push(PatternState { accepting, edges });
        }
        Ok(Pattern { source: source.to_owned(), states })
    }

    /// The name of the class that this is, if it is one.
    pub fn class(&self) -> Option<&'static str> {
        let class = CLASSES.iter().find(|class| class.0 == self.source)?;
        class.1.split(' ').next()
    }

    /// The length of the longest match at the start of `text`, and how many bytes were looked at.
    pub fn longest_match(&self, text: &str) -> (usize, usize) {
        let (mut state, mut longest) = (&self.states[0], 0);
        for (index, byte) in text.bytes().enumerate() {
            match state.edges.iter().find(|e| (e.0..=e.1).contains(&byte)) {
                Some(edge) => state = &self.states[edge.2],
                None => return (longest, index + 1),
            }
            if state.accepting {
                longest = index + 1;
            }
        }
        (longest, text.len())
    }
}

fn root_cause(mut error: &dyn std::error::Error) -> String {
    while let Some(source) = error.source() {
        error = source;
    }
    let text = error.to_string();
    let last = text.lines().last().unwrap_or_default();
    last.trim_start_matches("error: ").to_owned()
}
