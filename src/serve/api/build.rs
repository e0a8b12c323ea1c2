//! `/api/build`: replays the moves that the page holds, and says what can be done next.

use bigstep_derive::{Builder, CheckOptions, Goal, GoalBlank, Move, StepId, Verdict, check_text, outline};
use bigstep_reports::{Document, Figure, Names};
use bigstep_semantics::{Judgment, Language, Term, Terms};
use serde::Deserialize;
use serde_json::{Value, json};

use super::drawing::Wanted;
use super::reply::Note;
use super::{Answer, Reply, Tone, counted, read_goal};
use crate::serve::Site;
use crate::serve::languages::Choice;

/// A longer term is not offered for copying into an answer.
const MAX_COPY_BYTES: usize = 2000;

#[derive(Deserialize)]
pub struct Request {
    language: Choice,
    goal: String,
    moves: Vec<WrittenMove>,
    /// Asks for the hints for this goal.
    hint: Option<usize>,
    #[serde(flatten)]
    wanted: Wanted,
}

/// A move as links hold it.
#[derive(Deserialize)]
struct WrittenMove {
    at: usize,
    rule: Option<String>,
    #[serde(default)]
    values: Vec<String>,
}

pub fn build(site: &Site, request: Request) -> Answer {
    let (offered, mut terms) = site.language(&request.language)?;
    let language = &offered.language;
    let root = read_goal(language, &mut terms, ("goal", &request.goal), "")?;
    let mut builder = Builder::new(language, root);
    let (count, mut kept, mut refusal) = (request.moves.len(), 0, None);
    for WrittenMove { at: goal, rule, values } in request.moves {
        let chosen = rule.map_or(Move::Fill { goal, values }, |name| Move::Rule { goal, name });
        let make = if kept + 1 == count { Builder::play } else { Builder::replay };
        if let Err(wrong) = make(&mut builder, &mut terms, &chosen) {
            refusal = Some(Note { tone: Tone::Wrong, message: wrong.message, hint: wrong.hint });
            break;
        }
        kept += 1;
    }
    if let Some(goal) = request.hint {
        return Ok(Reply::new(Tone::Remark, "Hint", "").with("hints", builder.hints(&mut terms, goal)));
    }

    let (derivation, steps) = builder.derivation(&terms);
    let goals = builder.goals(&terms);
    let written = outline(language, &mut terms, &derivation);
    let next = builder.next_goal(&terms);
    let reply = match next {
        Some(_) => progress(&builder, &mut terms, &goals),
        None => final_verdict(language, &mut terms, root, &written),
    };
    let goals = goals.iter().zip(steps).enumerate().map(|(at, (goal, step))| shown(language, &terms, at, step, goal));
    let reply = reply
        .with("goals", goals.collect::<Vec<_>>())
        .with("next", next)
        .with("kept", kept)
        .with("refusal", refusal)
        .with("outline", written);
    let mut document = Document::new(language, "Derivation");
    document.figure(Figure::unchecked(&derivation, "Built by hand."));
    let mut options = request.wanted.options("build");
    // Every goal must be there to click, in the words that an answer is typed in.
    (options.details, options.names, options.max_judgments) = (false, Names::Off, derivation.steps().len());
    request.wanted.answer(reply, (&document, &options), None, &mut terms)
}

fn progress(builder: &Builder, terms: &mut Terms, goals: &[Goal]) -> Reply {
    if let Some(obstacle) = builder.obstacle(terms) {
        return Reply::new(Tone::Warning, "No derivation", format!("You can explore, but not finish: {obstacle}"));
    }
    let done = goals.iter().filter(|goal| goal.is_done).count();
    Reply::new(Tone::Remark, "In progress", format!("{done} of {} finished", counted(goals.len() as u64, "goal")))
}

/// The verdict on the very text that is handed in.
fn final_verdict(language: &Language, terms: &mut Terms, goal: Term, written: &str) -> Reply {
    let mut options = CheckOptions::default();
    options.goal = Some(goal);
    let report = check_text(language, terms, written, &options);
    let error = report.errors.first().map(|error| &error.message);
    let reason = error.or(report.open.iter().find_map(|open| open.reason.as_ref())).cloned().unwrap_or_default();
    match report.verdict {
        Verdict::Valid => {
            Reply::new(Tone::Right, "Valid", format!("{}, each one checked", counted(report.judgments, "judgment")))
        }
        Verdict::Incomplete => Reply::new(Tone::Open, "Incomplete", reason),
        Verdict::Invalid | Verdict::Unreadable => Reply::new(Tone::Wrong, "Invalid", reason),
    }
}

fn shown(language: &Language, terms: &Terms, at: usize, step: StepId, goal: &Goal) -> Value {
    let syntax = language.syntax();
    let text = |term: Term| {
        let mut text = String::new();
        (term != Term::HOLE && language.printer(terms).write(term, &mut text, MAX_COPY_BYTES)).then_some(text)
    };
    let blank = |blank: &GoalBlank| {
        let form = Judgment::of(terms, goal.judgment).map(|judgment| syntax.constructor(judgment.form));
        json!({
            "name": form.map(|form| &form.slots[blank.slot].name),
            "noun": syntax.sort(blank.sort).noun,
            "draft": text(blank.known).unwrap_or_default(),
            "copies": blank.similar.iter().copied().filter_map(text).collect::<Vec<_>>(),
        })
    };
    let name = |&rule| &language.rule(rule).name;
    json!({
        "at": at,
        "step": step.index(),
        "is_done": goal.is_done,
        "rule": goal.rule.as_ref().map(name),
        "rules": goal.choices.iter().map(name).collect::<Vec<_>>(),
        "blanks": goal.blanks.iter().map(blank).collect::<Vec<_>>(),
    })
}
