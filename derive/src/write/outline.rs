//! The outline form: the root first, and each premise indented under its conclusion.

use std::collections::VecDeque;

use bigstep_semantics::{Judgment, Language, Term, Terms};
use rustc_hash::FxHashMap;

use super::Naming;
use crate::{Derivation, StepId, side_conditions};

/// A tree up to this deep is written in one piece.
const PLAIN_DEPTH: u64 = 40;
/// In a deeper tree, a tall subtree at this depth becomes a named part.
const PART_DEPTH: usize = 8;

enum Line {
    Step(StepId),
    Condition(Term),
}

/// The results of `judgment` alone, separated by commas, or all of one that has none; `None` past `limit` bytes.
pub fn result(language: &Language, terms: &Terms, judgment: Judgment, limit: usize) -> Option<String> {
    let mut text = String::new();
    if !language.syntax().constructor(judgment.form).has_modes() {
        return language.printer(terms).write(judgment, &mut text, limit).then_some(text);
    }
    for (number, output) in judgment.outputs(language.syntax()).enumerate() {
        text += if number > 0 { ", " } else { "" };
        language.printer(terms).write(output, &mut text, limit).then_some(())?;
    }
    Some(text)
}

/// `derivation` in the outline form.
///
/// A large one uses abbreviations and named parts, so that the text grows linearly.
pub fn outline(language: &Language, terms: &mut Terms, derivation: &Derivation) -> String {
    let naming = Naming::new(language, terms, derivation);
    let mut text = String::new();
    for (name, meaning) in naming.definitions(language, terms) {
        text.extend([name, " = ", &meaning, "\n"]);
    }
    let mut parts = Parts::new(derivation);
    while let Some((root, number)) = parts.waiting.pop_front() {
        text += if text.is_empty() { "" } else { "\n" };
        text.extend(number.map(|number| format!("D{number}: ")));
        let mut stack = vec![(Line::Step(root), 0)];
        while let Some((line, depth)) = stack.pop() {
            text.extend(std::iter::repeat_n("  ", depth));
            let printer = language.printer(terms).with_names(&naming.names);
            match line {
                Line::Condition(condition) => _ = printer.write(condition, &mut text, usize::MAX),
                Line::Step(id) => {
                    let step = derivation.step(id);
                    printer.write(
                        step.judgment.map_or(Term::HOLE.into(), bigstep_semantics::Printable::from),
                        &mut text,
                        usize::MAX,
                    );
                    if let Some(number) = parts.cited(id, depth) {
                        text += &format!("  see D{number}\n");
                        continue;
                    }
                    text.extend(step.rule.iter().flat_map(|&rule| ["  by ", &language.rule(rule).name]));
                    stack.extend(
                        side_conditions(language, terms, derivation, id)
                            .into_iter()
                            .rev()
                            .map(|one| (Line::Condition(one), depth + 1)),
                    );
                    stack.extend(step.premises.iter().rev().map(|&premise| (Line::Step(premise), depth + 1)));
                }
            }
            text.push('\n');
        }
    }
    text
}

/// Decides which subtrees are written as named parts.
struct Parts {
    /// By step.
    heights: Vec<u32>,
    uses: Vec<u8>,
    is_deep: bool,
    numbers: FxHashMap<StepId, usize>,
    waiting: VecDeque<(StepId, Option<usize>)>,
}

impl Parts {
    fn new(derivation: &Derivation) -> Parts {
        let mut heights: Vec<u32> = Vec::new();
        let mut uses = vec![0_u8; derivation.steps().len()];
        for step in derivation.steps().map(|id| derivation.step(id)) {
            heights.push(1 + step.premises.iter().map(|premise| heights[premise.index()]).max().unwrap_or(0));
            step.premises.iter().for_each(|premise| uses[premise.index()] = uses[premise.index()].saturating_add(1));
        }
        let is_deep = heights.last().is_some_and(|&depth| u64::from(depth) > PLAIN_DEPTH);
        Parts {
            heights,
            uses,
            is_deep,
            numbers: FxHashMap::default(),
            waiting: derivation.root().map(|root| (root, None)).into_iter().collect(),
        }
    }

    /// The number of the part to cite for `step`, if it is not to be written here.
    fn cited(&mut self, step: StepId, depth: usize) -> Option<usize> {
        let height = self.heights[step.index()] as usize;
        let is_shared = self.uses[step.index()] > 1 && height > 1;
        if depth == 0 || !(is_shared || (self.is_deep && depth >= PART_DEPTH && height > PART_DEPTH)) {
            return None;
        }
        let next = self.numbers.len() + 1;
        let number = *self.numbers.entry(step).or_insert(next);
        self.waiting.extend((number == next).then_some((step, Some(number))));
        Some(number)
    }
}
