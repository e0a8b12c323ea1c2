//! The task of giving a result without its derivation.

use std::sync::Arc;

use bigstep_derive::{Evaluator, Outcome};
use bigstep_semantics::{Constructor, Judgment, Term, Terms, excerpt};

use super::{Assessment, Flaw, Loss, Question, Setting, Statement, counted, spoken_lines};

const FUEL: u64 = 200_000;
const MAX_KEY_BYTES: usize = 64 << 10;
const STUCK: &[&str] = &["stuck", "getsstuck", "getstuck"];
const DIVERGES: &[&str] = &[
    "diverges",
    "diverge",
    "divergent",
    "divergence",
    "loopsforever",
    "runsforever",
    "infiniteloop",
    "doesnotterminate",
    "doesntterminate",
    "neverterminates",
    "neverends",
    "nonterminating",
];

#[derive(Clone, PartialEq)]
enum Ending {
    /// All the parts of the judgment.
    Result(Vec<Term>),
    Stuck,
    Diverges,
}

pub(super) struct Evaluate {
    setting: Arc<Setting>,
    terms: Terms,
    form: Constructor,
    goal: Vec<Term>,
    ending: Ending,
}

impl Evaluate {
    pub fn new(setting: &Arc<Setting>, text: &str, diverges: bool) -> Result<Evaluate, Flaw> {
        let mut terms = setting.language.terms();
        let goal = setting.goal(&mut terms, text)?;
        if !terms.is_open(goal) {
            return Err(Flaw::new("the goal gives its own result away", "write `?` for the result"));
        }
        let ending = match Evaluator::new(&setting.language).with_fuel(FUEL).derive(&mut terms, goal)? {
            Outcome::Diverges(_) => Ending::Diverges,
            Outcome::OutOfFuel(_) if diverges => Ending::Diverges,
            Outcome::OutOfFuel(_) => {
                let message = format!("the goal has no result within {FUEL} judgments");
                return Err(Flaw::new(message, "if it never ends, add `diverges: true`"));
            }
            Outcome::Incomplete(partial) => {
                return Err(Flaw::new(
                    format!("the goal's outcome is not known: {}", partial.reason),
                    "choose another goal",
                ));
            }
            ended if diverges => {
                let message = format!("the goal does not diverge: it is {}", ended.name());
                return Err(Flaw::new(message, "remove `diverges: true`"));
            }
            Outcome::Stuck(_) => Ending::Stuck,
            Outcome::Derived(checked) => {
                Ending::Result(checked.conclusion().map(|root| root.parts.to_vec()).unwrap_or_default())
            }
        };
        let Judgment { form, parts } = Judgment::of(&terms, goal).expect("a goal is a judgment");
        Ok(Evaluate { setting: setting.clone(), form, goal: parts.to_vec(), terms, ending })
    }

    fn result_slots(&self) -> Vec<usize> {
        let slots = &self.setting.language.syntax().constructor(self.form).slots;
        (0..slots.len()).filter(|&slot| !slots[slot].given).collect()
    }

    /// The one ending that `answer` claims. Naming several claims none.
    fn read(&self, terms: &mut Terms, answer: &str) -> Result<Ending, String> {
        let lines: Vec<&str> = spoken_lines(answer).map(|(_, line)| line).collect();
        let whole = match self.read_result(terms, &lines.join("\n")) {
            Ok(ending) => return Ok(ending),
            Err(why) => why,
        };
        // One line may be the answer, and the others its explanation.
        let mut claims: Vec<Ending> = Vec::new();
        for line in lines.iter().take(100) {
            let letters: String = line.chars().filter(|c| c.is_alphabetic()).flat_map(char::to_lowercase).collect();
            let says = |words: &[&str]| {
                words.iter().any(|word| {
                    let denied = |no: &&str| letters.contains(&format!("{no}{word}"));
                    letters.contains(word) && !["not", "nt", "never", "nor"].iter().any(denied)
                })
            };
            match self.read_result(terms, line) {
                Ok(result) => claims.push(result),
                Err(_) => {
                    claims.extend(says(STUCK).then_some(Ending::Stuck));
                    claims.extend(says(DIVERGES).then_some(Ending::Diverges));
                }
            }
        }
        claims.dedup();
        match &claims[..] {
            [] => Err(whole),
            [one] if lines.len() <= 100 => Ok(one.clone()),
            _ => Err("it gives more than one answer".into()),
        }
    }

    /// The results alone, or the whole judgment.
    fn read_result(&self, terms: &mut Terms, text: &str) -> Result<Ending, String> {
        let language = &self.setting.language;
        let text = text.trim().trim_end_matches('.');
        let is_lead_in = |words: &str| words.chars().all(|c| c.is_alphanumeric() || " '′".contains(c));
        let rest = text.split_once([':', '=']).filter(|(words, _)| is_lead_in(words)).map(|(_, rest)| rest);
        let slots = self.result_slots();
        let mut why = String::new();
        for text in [Some(text), rest].into_iter().flatten() {
            if let Ok(whole) = language.parser().judgment(terms, text) {
                let parts = terms.parts_of(whole, self.form).unwrap_or_default();
                let agrees = |slot: usize| slots.contains(&slot) || parts.get(slot) == Some(&self.goal[slot]);
                let is_ours = !parts.is_empty() && (0..self.goal.len()).all(agrees);
                return if is_ours {
                    Ok(Ending::Result(parts.to_vec()))
                } else {
                    Err("it is about another goal".into())
                };
            }
            // Several results are separated by the commas at which both sides can be read.
            let (mut parts, mut unread) = (self.goal.clone(), Some(text));
            for (number, &slot) in slots.iter().enumerate() {
                let Some(text) = unread else { break };
                let sort = language.syntax().constructor(self.form).slots[slot].sort;
                let commas = text.match_indices(',').map(|(at, _)| at).take(200);
                let ends: Vec<usize> = if number + 1 == slots.len() { vec![text.len()] } else { commas.collect() };
                unread = ends.into_iter().find_map(|end| {
                    let term = language.parser().term(terms, sort, &text[..end]);
                    parts[slot] = term.map_err(|error| why = error.message).ok()?;
                    Some(text.get(end + 1..).unwrap_or_default())
                });
            }
            // Where a name is a result, `stuck` is still the word.
            if unread.is_some() && !STUCK.iter().chain(DIVERGES).any(|word| text.trim().eq_ignore_ascii_case(word)) {
                return Ok(Ending::Result(parts));
            }
        }
        Err(why)
    }

    /// A map earns a share for each entry that the program changes, and loses one for each that is wrong.
    fn wrong_result(&self, terms: &Terms, claimed: &[Term], right: &[Term]) -> Loss {
        let start = self.goal.iter().copied().find(|&part| terms.is_map(part));
        if let (&[slot], Some(start)) = (&self.result_slots()[..], start)
            && terms.is_map(right[slot])
            && terms.is_map(claimed[slot])
        {
            let wrong = terms.differing_keys(claimed[slot], right[slot]);
            let earned = terms.differing_keys(start, right[slot]).iter().filter(|key| !wrong.contains(key)).count();
            let printer = self.setting.language.printer(terms);
            let names: Vec<String> = wrong.iter().take(10).map(|&key| format!("`{}`", printer.brief(key))).collect();
            let reason = format!("The result is wrong at {}: {}.", counted(wrong.len(), "name"), names.join(", "));
            return Loss::new(wrong.len() as f64 / (wrong.len() + earned) as f64, "wrong result", reason);
        }
        Loss::new(1.0, "wrong result", "The goal does not have this result.")
    }

    /// Rules that overlap may allow other results than the evaluator's first.
    fn is_another_result(&self, setting: &Setting, terms: &mut Terms, parts: &[Term]) -> bool {
        let evaluator = Evaluator::new(&setting.language).with_fuel(FUEL);
        let claim = terms.node(self.form, parts);
        !evaluator.overlapping_rules().is_empty() && matches!(evaluator.derive(terms, claim), Ok(Outcome::Derived(_)))
    }
}

impl Question for Evaluate {
    fn statement(&self) -> Statement {
        Statement {
            prompt: "Give the result alone, or write `stuck` or `diverges`.".into(),
            given: self.setting.language.printer(&self.terms).text(Judgment { form: self.form, parts: &self.goal }),
            starter: String::new(),
        }
    }

    fn key(&self) -> Option<String> {
        let text = match &self.ending {
            Ending::Stuck => "stuck".into(),
            Ending::Diverges => "diverges".into(),
            Ending::Result(parts) => {
                let judgment = Judgment { form: self.form, parts };
                bigstep_derive::result(&self.setting.language, &self.terms, judgment, MAX_KEY_BYTES)?
            }
        };
        Some(text + "\n")
    }

    fn judge(&self, setting: &Setting, answer: &str, _: Option<&str>) -> Assessment {
        let mut terms = self.terms.clone();
        let loss = match (self.read(&mut terms, answer), &self.ending) {
            (Ok(claim), ending) if claim == *ending => None,
            (Ok(Ending::Result(claim)), _) if self.is_another_result(setting, &mut terms, &claim) => None,
            (Ok(Ending::Result(claim)), Ending::Result(right)) => Some(self.wrong_result(&terms, &claim, right)),
            (Ok(Ending::Result(_)), _) => Some(Loss::new(1.0, "wrong result", "The goal does not have this result.")),
            (Ok(Ending::Stuck), _) => Some(Loss::new(1.0, "wrongly called stuck", "The goal is not stuck.")),
            (Ok(Ending::Diverges), _) => Some(Loss::new(1.0, "wrongly said to diverge", "The goal does not diverge.")),
            (Err(why), _) => {
                let said = spoken_lines(answer).next().map(|(_, line)| excerpt(line)).unwrap_or_default();
                let reason = format!("`{said}` is not a result, `stuck` or `diverges`: {why}.");
                return Assessment::zero("unreadable answer", reason).flagged(format!("cannot read `{said}`: {why}"));
            }
        };
        Assessment { losses: loss.into_iter().collect(), ..Assessment::default() }
    }
}
