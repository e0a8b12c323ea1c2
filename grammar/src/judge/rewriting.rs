//! Tasks whose answer is a grammar.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{Check, Ruling, samples};
use crate::error::list;
use crate::file::bare;
use crate::findings::{sentence, tokens};
use crate::forest::Forest;
use crate::ll::Predictions;
use crate::recursion::Corners;
use crate::tree::{Parsed, Step};
use crate::{
    Ambiguity, AmbiguityVerdict, Associativity, Bounds, Comparison, GrammarError, GrammarFile, Precedence, ReadOptions,
    Sets, Symbol, Table, Terminal, Transformation, Transformed, TreeCount,
};

/// An answer is homework, and its bounds can be tight enough to keep a class quick.
const MAX_PRODUCTIONS: usize = 300;
const MAX_STATES: usize = 2_000;
const MAX_WORK: usize = 20_000_000;
/// A search that stops before this many tokens has shown too little to pass on.
const LEAST_SEARCHED: usize = 7;

/// A grammar with its table.
#[derive(Debug)]
struct Parser {
    file: GrammarFile,
    table: Table,
}

impl Parser {
    fn new(mut file: GrammarFile) -> Result<Self, GrammarError> {
        file.grammar.set_only_start(file.start());
        file.clear_precedence();
        let table = Table::lalr1(&file.grammar, MAX_STATES)?;
        Ok(Parser { file, table })
    }

    fn read(answer: &str, problem: &GrammarFile) -> Result<Self, Ruling> {
        let read = || {
            let mut file = GrammarFile::read(answer, &ReadOptions::default().beside(problem))?;
            if file.grammar.productions().len() > MAX_PRODUCTIONS {
                return Err(GrammarError::new(format!("an answer may have at most {MAX_PRODUCTIONS} productions")));
            }
            if file.grammar.has_precedence() {
                file.notes.push("Precedence declarations do not count: the rules must do the work.".to_owned());
            }
            Parser::new(file)
        };
        read().map_err(|error| Ruling::unreadable(error.describe(answer)))
    }

    /// How many trees a sentence of `other` has here, and the first two.
    fn trees(&self, other: &GrammarFile, input: &[Terminal]) -> Option<(TreeCount, Vec<Vec<Step>>)> {
        self.trees_within(other, input, &mut 0)
    }

    /// The same, adding to `work` what it took. Past its bound, nothing more has a tree.
    fn trees_within(
        &self,
        other: &GrammarFile,
        input: &[Terminal],
        work: &mut usize,
    ) -> Option<(TreeCount, Vec<Vec<Step>>)> {
        let own = |&t: &Terminal| {
            let name = bare(other.literal(t));
            self.file.terminal(other.literal(t)).or_else(|| self.file.terminal(name))
        };
        let input: Vec<Terminal> = input.iter().map(own).collect::<Option<_>>()?;
        if *work > MAX_WORK {
            return None;
        }
        let outcome = Forest::parse(&self.file.grammar, &self.table, self.file.start(), &input);
        *work += match &outcome {
            Ok(Ok(trees)) => trees.size(),
            Ok(Err(failure)) => failure.size * self.file.grammar.terminals().len(),
            Err(_) => MAX_WORK,
        };
        let trees = outcome.ok()?.ok()?;
        Some((trees.count(), trees.first(2).ok()?))
    }
}

fn enough(searched_up_to: Option<usize>, passed: &str) -> Result<String, String> {
    match searched_up_to.filter(|&length| length >= LEAST_SEARCHED) {
        Some(length) => Ok(format!("{passed} up to {}", tokens(length))),
        None => Err(format!("the grammar is too large to check even up to {}", tokens(LEAST_SEARCHED))),
    }
}

fn same_language(wanted: &GrammarFile, answer: &GrammarFile) -> Check {
    let comparison = Comparison::search([wanted, answer], ["", ""], &Bounds::default());
    let outcome = match comparison.witness {
        Some(lost) if lost.in_first => {
            Err(format!("`{}` is in the language, but your grammar does not derive it", lost.text))
        }
        Some(extra) => Err(format!("your grammar derives `{}`, which is not in the language", extra.text)),
        None => enough(comparison.searched_up_to, "the same strings"),
    };
    Check::new("same language", 4, outcome)
}

/// Copying the problem, or writing any small grammar, has some of the properties for free.
fn ruling(
    checks: Vec<Check>,
    answer: &Parser,
    common: &[Vec<Terminal>],
    problem: &GrammarFile,
    improves: bool,
) -> Ruling {
    let mut ruling = Ruling::new(checks);
    ruling.notes.clone_from(&answer.file.notes);
    let mut work = 0;
    let derived = common.iter().filter(|input| answer.trees_within(problem, input, &mut work).is_some()).count();
    let reason = if ruling.is_right() {
        return ruling;
    } else if 4 * derived < common.len() {
        "No credit: the grammar derives less than a quarter of the language's short strings."
    } else if !improves {
        "No credit: the grammar comes no nearer to what is asked than the problem's own."
    } else {
        return ruling;
    };
    ruling.credit = 0.0;
    ruling.withheld = Some(reason.to_owned());
    ruling
}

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

const SHORT_STRINGS: usize = 40;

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
