//! `/api/language`: a language's rule sheet and lint, and what the other views need to know of it.

use std::collections::BTreeSet;

use bigstep_derive::{Evaluator, lint, outline};
use bigstep_reports::Document;
use bigstep_semantics::{Item, Language, Syntax, Terms};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::drawing::Wanted;
use super::{Answer, Reply, Tone, counted};
use crate::serve::Site;
use crate::serve::examples::{EXAMPLES, Example};
use crate::serve::languages::Choice;

const EXAMPLE_FUEL: u64 = 200;

#[derive(Deserialize)]
pub struct Request {
    language: Choice,
    /// Asks for warnings, in place of the description.
    #[serde(default)]
    lint: bool,
    #[serde(flatten)]
    wanted: Wanted,
}

#[derive(Serialize)]
struct Program<'a> {
    title: &'a str,
    program: &'a str,
    memory: &'a str,
    goal: String,
}

pub fn language(site: &Site, request: Request) -> Answer {
    let (offered, mut terms) = site.language(&request.language)?;
    let language = &offered.language;
    let warnings = if request.lint { lint(language) } else { Vec::new() };
    let names: BTreeSet<_> = language.rules().iter().map(|rule| &rule.name).collect();
    let size = format!("`{}` has {}", language.name(), counted(names.len() as u64, "rule"));
    let reply = match warnings.len() {
        0 => Reply::new(Tone::Right, "No problems", size),
        count => Reply::new(Tone::Warning, counted(count as u64, "warning"), size),
    };
    let mut reply = warnings.iter().fold(reply, |reply, warning| reply.at("source", &offered.source, warning));
    if !request.lint {
        reply = described(reply, language, &mut terms).with("source", &offered.source);
    }
    let mut document = Document::new(language, format!("The rules of {}", language.name()));
    document.rule_sheet();
    let options = request.wanted.options("rules");
    request.wanted.answer(reply.with("name", language.name()), (&document, &options), None, &mut terms)
}

fn described(reply: Reply, language: &Language, terms: &mut Terms) -> Reply {
    let syntax = language.syntax();
    let spellings = syntax.tokens().flat_map(|token| &syntax.token(token).spellings);
    let keywords: Vec<_> = spellings.filter(|word| word.len() > 1 && word.chars().all(char::is_alphabetic)).collect();
    let memory = syntax.judgments().iter().find_map(|&form| {
        let program = language.program_slot(form)?;
        let mut slots = syntax.constructor(form).slots.iter().enumerate();
        slots.find(|&(place, slot)| slot.given && place != program).map(|(_, slot)| &syntax.sort(slot.sort).noun)
    });
    let programs = programs(language, terms);
    reply
        .with("derivations", derivations(language, terms, &programs))
        .with("programs", programs)
        .with("keywords", keywords)
        .with("memory", memory)
        .with("symbols", symbols(syntax))
}

/// The symbols of judgments that are hard to type, each with a way to type it.
fn symbols(syntax: &Syntax) -> Vec<Value> {
    let is_used = |token| {
        let mut forms = syntax.judgments().iter().map(|&form| &syntax.constructor(form).notations[0]);
        forms.any(|form| form.items.iter().any(|&(item, _)| item == Item::Token(token)))
    };
    let symbol = |token| {
        let spellings = &syntax.token(token).spellings;
        let ascii = spellings.iter().find(|spelling| spelling.is_ascii());
        (!spellings[0].is_ascii() && is_used(token)).then(|| json!({"symbol": spellings[0], "ascii": ascii}))
    };
    syntax.tokens().filter_map(symbol).collect()
}

/// The examples that were written for this language, or else the set of which it reads the most.
fn programs(language: &Language, terms: &mut Terms) -> Vec<Program<'static>> {
    let sets = EXAMPLES.languages.iter().map(|(name, set)| {
        let read = |example: &'static Example| {
            let memory = Some(example.input.as_str()).filter(|memory| !memory.is_empty());
            let goal = language.goal(terms, &example.text, memory).ok()?;
            let goal = language.printer(terms).text(goal);
            Some(Program { title: &example.title, program: &example.text, memory: &example.input, goal })
        };
        (name == language.name(), set.programs.iter().filter_map(read).collect::<Vec<_>>())
    });
    let best = sets.max_by_key(|(is_own, programs)| (*is_own && !programs.is_empty(), programs.len()));
    best.map(|(_, programs)| programs).unwrap_or_default()
}

/// The examples that were written for this language, or else the trees of its programs.
fn derivations(language: &Language, terms: &mut Terms, programs: &[Program]) -> Vec<Example> {
    if let Some(set) = EXAMPLES.languages.get(language.name()).filter(|set| !set.derivations.is_empty()) {
        return set.derivations.clone();
    }
    let evaluator = Evaluator::new(language).with_fuel(EXAMPLE_FUEL);
    let derived = |program: &Program| {
        let goal = language.goal(terms, &program.goal, None).ok()?;
        let checked = evaluator.derive(terms, goal).ok()?.derived()?;
        Some(Example { title: program.title.into(), text: outline(language, terms, &checked), input: String::new() })
    };
    programs.iter().filter_map(derived).collect()
}
