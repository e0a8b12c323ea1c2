//! Compares someone's interpreter with the rules.

mod blame;
mod function;
mod oracle;
mod select;
mod shell;

use std::sync::Mutex;
use std::time::{Duration, Instant};

use bigstep_derive::Evaluator;
use bigstep_semantics::{Language, Term, Terms};

use crate::parallel::each;
use crate::report::Tally;
use crate::shrink::Shrinker;
use crate::{Case, Counterexample, Generator, Report, Settings};
pub use function::Function;
use oracle::Oracle;
pub use shell::Shell;

const DEFAULT_CASES: usize = 300;
const MAX_SHRINKS: usize = 1000;
/// Shrinking stops once it has waited for this many whole time limits on cases that hang.
const MAX_TIMEOUTS: u32 = 4;
const STUCK: &str = "stuck";

/// Something that runs programs.
pub trait Interpreter: Sync {
    /// Runs one case, and gives up after `timeout`. It is called from several threads at once.
    fn run(&self, case: &Case, timeout: Duration) -> Reply;
}

/// What an interpreter did with a case.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reply {
    /// It printed this: the result, or `stuck`.
    Answer(String),
    /// It crashed, as this says.
    Crash(String),
    /// It had not finished in time.
    Hang,
    /// It printed more than any answer could need.
    Flood,
    /// It could not be started, for this reason.
    Missing(String),
}

/// Why an interpreter could not be tested.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InterpreterError {
    /// The language gives no program with an outcome.
    #[error("this language has no program that can be run, so there is nothing to compare an interpreter with")]
    NoPrograms,
    /// The interpreter could not be started.
    #[error("cannot run the interpreter: {0}")]
    Missing(String),
}

/// One case that was sent.
struct Sent {
    number: usize,
    time: Duration,
    /// The reply, if it was wrong.
    wrong: Option<Reply>,
}

/// Sends the first `count` goals, and gives those up to the first wrong reply, in order.
fn send(
    oracle: &Oracle,
    interpreter: &dyn Interpreter,
    settings: &Settings,
    count: usize,
    goal: &(dyn Fn(usize) -> Option<(Terms, Term)> + Sync),
) -> Vec<Sent> {
    let sent = Mutex::new(Vec::new());
    each(settings, "comparing", 0..count, |number| {
        let Some((mut terms, goal)) = goal(number) else { return true };
        let start = Instant::now();
        let reply = interpreter.run(&Case::new(oracle.language, &terms, goal), settings.timeout);
        let (time, is_right) = (start.elapsed(), oracle.accepts(&mut terms, goal, &reply));
        let wrong = (!is_right).then_some(reply);
        sent.lock().expect("no panic while it is held").push(Sent { number, time, wrong });
        is_right
    });
    let mut sent = sent.into_inner().expect("no panic while it is held");
    sent.sort_by_key(|case| case.number);
    sent.truncate(sent.iter().position(|case| case.wrong.is_some()).map_or(usize::MAX, |failed| failed + 1));
    sent
}

/// Sends `interpreter` programs of the language's main judgment, and shrinks the first that it gets wrong.
///
/// Only programs that have a result or get stuck within the fuel are sent.
pub fn test_interpreter(
    language: &Language,
    interpreter: &dyn Interpreter,
    settings: &Settings,
) -> Result<Report, InterpreterError> {
    let generator = Generator::new(language);
    let form = generator.main_judgment().ok_or(InterpreterError::NoPrograms)?;
    let oracle = Oracle { language, evaluator: Evaluator::new(language).with_fuel(settings.fuel), form };
    let mut first = settings.first_goals(language);
    first.retain_mut(|(terms, goal)| oracle.answers(terms, *goal).is_some());
    let chosen =
        select::telling_cases(&generator, &oracle, settings, settings.cases.map_or(DEFAULT_CASES, usize::from));
    if chosen.is_empty() {
        return Err(InterpreterError::NoPrograms);
    }
    let goal = |number: usize| match number.checked_sub(first.len()) {
        Some(later) => select::goal(&generator, settings.seed, chosen[later]),
        None => Some(first[number].clone()),
    };

    let sent = send(&oracle, interpreter, settings, first.len() + chosen.len(), &goal);
    let mut tally = Tally::new(language);
    sent.iter()
        .filter_map(|case| goal(case.number))
        .for_each(|(mut terms, goal)| tally.add(&oracle.evaluator.derive(&mut terms, goal)));
    let mut report = tally.report(language, settings.seed, sent.len(), first.len().min(sent.len()));
    if let [passed @ .., Sent { number, wrong: Some(reply), .. }] = &sent[..]
        && let Some((terms, failed)) = goal(*number)
    {
        if let (Reply::Missing(reason), []) = (reply, passed) {
            return Err(InterpreterError::Missing(reason.clone()));
        }
        let slowest = passed.iter().map(|case| case.time).max();
        let mut shrinking =
            Shrinking { oracle: &oracle, interpreter, settings, reply: reply.clone(), passed: Vec::new() };
        let (mut terms, small) = shrinking.run(Shrinker::new(&generator, terms, failed), failed, slowest);
        let Shrinking { reply, passed: near_misses, .. } = shrinking;
        let mut failure = oracle.failure(&mut terms, small, &reply, settings.timeout);
        let mut right: Vec<_> = passed.iter().rev().take(DEFAULT_CASES).filter_map(|case| goal(case.number)).collect();
        right.extend(near_misses.into_iter().take(100).map(|goal| (terms.clone(), goal)));
        let others = (number + 1..first.len() + chosen.len()).take(DEFAULT_CASES).filter_map(&goal);
        let ask = |terms: &Terms, goal| interpreter.run(&Case::new(language, terms, goal), settings.timeout);
        failure.mistake = blame::mistake(&oracle, settings.fuel, (&mut terms, small, &reply), &mut right, others, ask);
        let case = Case::new(language, &terms, small);
        report.fail_with(Some(Counterexample::new(language, terms, "interpreter", case, failure)));
    }
    Ok(report)
}

struct Shrinking<'a> {
    oracle: &'a Oracle<'a>,
    interpreter: &'a dyn Interpreter,
    settings: &'a Settings<'a>,
    /// The wrong reply to the smallest goal so far.
    reply: Reply,
    /// The goals that it got right on the way.
    passed: Vec<Term>,
}

impl Shrinking<'_> {
    /// Waiting out each hang would take minutes, so a candidate gets a few times as long as the slowest right answer took.
    fn run(&mut self, shrinker: Shrinker, original: Term, slowest: Option<Duration>) -> (Terms, Term) {
        let (language, timeout, first_reply) = (self.oracle.language, self.settings.timeout, self.reply.clone());
        let patience = slowest.map_or(timeout, |slowest| (3 * slowest).max(Duration::from_millis(300)).min(timeout));
        let (mut tries, mut waited) = (0..MAX_SHRINKS, Duration::ZERO);
        let (mut terms, small) = shrinker.run(|terms, goal| {
            if self.oracle.answers(terms, goal).is_none() {
                return Some(false);
            }
            let done = tries.next().filter(|_| waited < timeout.saturating_mul(MAX_TIMEOUTS))?;
            (self.settings.progress)("shrinking", done, MAX_SHRINKS);
            let reply = self.interpreter.run(&Case::new(language, terms, goal), patience);
            waited += if reply == Reply::Hang { patience } else { Duration::ZERO };
            if self.oracle.accepts(terms, goal, &reply) {
                self.passed.push(goal);
                return Some(false);
            }
            // A wrong answer says more than a hang, so it never gives way to one.
            let is_kept = reply != Reply::Hang || self.reply == Reply::Hang;
            if is_kept {
                self.reply = reply;
            }
            Some(is_kept)
        });
        if self.reply == Reply::Hang && small != original && patience < timeout {
            self.reply = self.interpreter.run(&Case::new(language, &terms, small), timeout);
            if self.oracle.accepts(&mut terms, small, &self.reply) {
                self.reply = first_reply;
                return (terms, original);
            }
        }
        (terms, small)
    }
}
