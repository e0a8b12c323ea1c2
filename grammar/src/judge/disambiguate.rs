//! Write an unambiguous grammar that groups as the precedence says.

use std::collections::BTreeMap;
use std::ops::Range;

use super::rewriting::{MAX_WORK, Parser, SHORT_STRINGS, enough, ruling, same_language};
use super::{Check, Ruling, samples};
use crate::error::list;
use crate::findings::sentence;
use crate::tree::{Parsed, Step};
use crate::{
    Ambiguity, AmbiguityVerdict, Associativity, Bounds, GrammarError, GrammarFile, Precedence, Symbol, Terminal,
    Transformation, Transformed,
};

/// Each level with its operators, shown with their operands where the symbol alone is not clear.
fn describe_levels(file: &GrammarFile) -> String {
    let grammar = &file.grammar;
    let mut levels: BTreeMap<Precedence, (Vec<String>, bool)> = BTreeMap::new();
    for (_, production) in grammar.productions() {
        let last = production.rhs.iter().rev().find_map(|symbol| grammar.precedence(symbol.terminal()?));
        let Some(level) = production.precedence.or(last) else { continue };
        let (name, is_infix) = match production.rhs[..] {
            [Symbol::Nonterminal(_), Symbol::Terminal(only), Symbol::Nonterminal(_)] | [Symbol::Terminal(only)] => {
                (file.literal(only).to_owned(), true)
            }
            ref rhs => (grammar.show(rhs), rhs.len() > 1 && [rhs[0], rhs[rhs.len() - 1]] == [production.lhs.into(); 2]),
        };
        let (names, any_infix) = levels.entry(level).or_default();
        names.push(name);
        *any_infix |= is_infix;
    }
    let describe = |(level, (names, is_infix)): (Precedence, (Vec<String>, bool))| {
        let grouping = match level.associativity {
            _ if !is_infix && names.len() == 1 => "",
            Associativity::Left => " (to the left)",
            Associativity::Right => " (to the right)",
            Associativity::NonAssoc => " (not in chains)",
        };
        format!("{}{grouping}", list(names, "and"))
    };
    let levels: Vec<String> = levels.into_iter().map(describe).collect();
    if levels.is_empty() { String::new() } else { format!(" From loosest to tightest: {}.", levels.join("; ")) }
}

#[derive(Debug)]
pub(super) struct Disambiguate {
    /// The precedence, as a sentence.
    pub levels: String,
    original: Parser,
    /// The stratified grammar, whose language and trees are the wanted ones.
    reference: Parser,
    samples: Vec<Vec<Terminal>>,
    /// For each sample, the wanted tree.
    wanted: Vec<Vec<Step>>,
}

impl Disambiguate {
    pub fn new(mut file: GrammarFile, precedence: &str) -> Result<Self, GrammarError> {
        if !precedence.trim().is_empty() {
            file.set_precedence(precedence)?;
        }
        let mut stratified = Transformed::new(&file, &[Transformation::Stratify])?.file;
        if let Some(witness) = Ambiguity::search(&stratified, &Bounds::default())?.witness {
            return Err(GrammarError::new(format!("the precedence does not say how `{}` groups", witness.text)));
        }
        let reference = Parser::new(stratified.clone())?;
        // Operators are told from atoms by having a precedence.
        for terminal in stratified.grammar.terminals().skip(1) {
            if let Some(level) = file.terminal(stratified.literal(terminal)).and_then(|t| file.grammar.precedence(t)) {
                stratified.grammar.set_precedence(terminal, level);
            }
        }
        let mut samples = samples::sentences(&samples::with_fewer_atoms(&stratified));
        samples.extend(samples::sentences(&stratified).into_iter().take(2_000));
        let tree = |input: &Vec<Terminal>| reference.trees(&stratified, input).and_then(|mut trees| trees.1.pop());
        let (samples, wanted) = samples.into_iter().filter_map(|input| tree(&input).map(|tree| (input, tree))).unzip();
        Ok(Disambiguate { levels: describe_levels(&file), original: Parser::new(file)?, reference, samples, wanted })
    }

    pub fn model_answer(&self) -> String {
        self.reference.file.to_string()
    }

    pub fn judge(&self, answer: &str) -> Ruling {
        let problem = &self.reference.file;
        let answer = match Parser::read(answer, problem) {
            Ok(answer) => answer,
            Err(unreadable) => return unreadable,
        };
        let unambiguous = match Ambiguity::search(&answer.file, &Bounds::default()) {
            Err(error) => Err(error.message),
            Ok(Ambiguity { witness: Some(witness), .. }) => {
                Err(match [0, 1].map(|tree| &witness.trees[tree].grouping) {
                    [one, other] if one != other => {
                        format!("`{}` has two trees: `{one}` and `{other}`", witness.text)
                    }
                    _ => format!("`{}` has two trees, which group alike but use different rules", witness.text),
                })
            }
            Ok(found) if found.verdict == AmbiguityVerdict::Unambiguous => {
                Ok(found.message.replace("unambiguous: ", ""))
            }
            Ok(found) => enough(found.searched_up_to, "no string has two trees"),
        };
        let checks = vec![
            same_language(problem, &answer.file),
            Check::new("unambiguous", 3, unambiguous),
            Check::new("right grouping", 3, self.grouping(&answer)),
        ];
        let mut work = 0;
        let has_fewer_trees = |input: &Vec<Terminal>| {
            let mut count =
                |parser: &Parser| Some(parser.trees_within(problem, input, &mut work)?.0.to_u64().unwrap_or(u64::MAX));
            count(&answer).is_some_and(|own| Some(own) < count(&self.original))
        };
        let improves = self.samples.iter().take(300).any(has_fewer_trees);
        ruling(checks, &answer, &self.samples[..self.samples.len().min(SHORT_STRINGS)], problem, improves)
    }

    /// Each operator with its operands must be a node of the answer's trees. More nodes are fine.
    fn grouping(&self, answer: &Parser) -> Result<String, String> {
        let problem = &self.reference.file;
        let (mut checked, mut work) = (0, 0);
        for (input, wanted) in self.samples.iter().zip(&self.wanted) {
            let Some((_, runs)) = answer.trees_within(problem, input, &mut work) else {
                continue;
            };
            let wanted = Parsed::new(problem, wanted.clone());
            let groups: Vec<&Range<usize>> = (0..wanted.steps.len())
                .filter(|&n| self.is_operator(wanted.steps[n]))
                .map(|n| &wanted.spans[n])
                .collect();
            for run in runs {
                let got = Parsed::new(&answer.file, run);
                if !groups.iter().all(|group| group.len() < 2 || got.spans.contains(group)) {
                    let text = sentence(&wanted.texts);
                    return Err(format!(
                        "`{text}` should group as `{}`, but your grammar has `{}`",
                        wanted.grouping(),
                        got.grouping()
                    ));
                }
            }
            checked += 1;
        }
        match checked {
            _ if work > MAX_WORK => Err("the grammar is too large to check".to_owned()),
            0 => Err("your grammar derives none of the strings tried".to_owned()),
            _ => Ok(format!("on {checked} strings")),
        }
    }

    /// Whether a node belongs to a nonterminal that was stratified. Lists and the like are free.
    fn is_operator(&self, step: Step) -> bool {
        let Step::Reduce(id) = step else { return false };
        let (file, production) = (&self.reference.file, self.reference.file.grammar.production(id));
        let is_new = |symbol: Symbol| {
            symbol
                .nonterminal()
                .is_some_and(|n| self.original.file.nonterminal(file.grammar.nonterminal_name(n)).is_none())
        };
        let alternatives = file.grammar.alternatives(production.lhs).iter();
        is_new(production.lhs.into())
            || alternatives.flat_map(|&id| &file.grammar.production(id).rhs).any(|&s| is_new(s))
    }
}
