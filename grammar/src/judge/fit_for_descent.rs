//! Write an LL(1) grammar for the same language.

use super::rewriting::{Parser, SHORT_STRINGS, ruling, same_language};
use super::{Check, Ruling, samples};
use crate::error::list;
use crate::ll::Predictions;
use crate::recursion::Corners;
use crate::{GrammarError, GrammarFile, Sets, Terminal, Transformation, Transformed};

#[derive(Debug)]
pub(super) struct FitForDescent {
    problem: GrammarFile,
    samples: Vec<Vec<Terminal>>,
}

/// The three checks on the form of a grammar, and how many faults each finds.
fn descent_checks(file: &GrammarFile) -> [(Check, usize); 3] {
    let grammar = &file.grammar;
    let sets = Sets::new(grammar);
    let predictions = Predictions::new(grammar, &sets);
    let recursions = Corners::new(grammar, &sets).describe(grammar);
    let overlaps: Vec<_> = grammar.nonterminals().filter_map(|n| predictions.overlap(n)).collect();
    let recursion = recursions
        .first()
        .map(|r| format!("`{}` is left-recursive, by {}", r.nonterminal, list(&r.productions, "and")));
    let overlap = overlaps
        .first()
        .map(|o| format!("{} both have {} in their FIRST sets", list(&o.productions, "and"), list(&o.shared, "and")));
    let check = |property, fault: Option<String>| Check::new(property, 2, fault.map_or(Ok(String::new()), Err));
    [
        (check("no left recursion", recursion), recursions.len()),
        (check("pairwise disjoint", overlap), overlaps.len()),
        (check("one token of lookahead decides", predictions.obstacle()), predictions.conflicts().count()),
    ]
}

impl FitForDescent {
    pub fn new(problem: GrammarFile) -> Result<Self, GrammarError> {
        let mut samples = samples::sentences(&problem);
        samples.truncate(SHORT_STRINGS);
        if samples.is_empty() {
            return Err(GrammarError::new("the grammar derives no string of up to 15 tokens"));
        }
        Ok(FitForDescent { problem, samples })
    }

    pub fn model_answer(&self) -> Option<String> {
        let mut wanted = vec![Transformation::RemoveLeftRecursion, Transformation::LeftFactor];
        wanted.extend(self.problem.grammar.has_precedence().then_some(Transformation::Stratify));
        Some(Transformed::new(&self.problem, &wanted).ok()?.grammar)
    }

    pub fn judge(&self, answer: &str) -> Ruling {
        let answer = match Parser::read(answer, &self.problem) {
            Ok(answer) => answer,
            Err(unreadable) => return unreadable,
        };
        let (before, after) = (descent_checks(&self.problem), descent_checks(&answer.file));
        let improves = before.iter().zip(&after).any(|(before, after)| after.1 < before.1);
        let mut checks = vec![same_language(&self.problem, &answer.file)];
        checks.extend(after.map(|(check, _)| check));
        ruling(checks, &answer, &self.samples, &self.problem, improves)
    }
}
