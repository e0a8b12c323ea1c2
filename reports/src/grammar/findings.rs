//! A parse, a search or a transformation, as blocks.

use bigstep_grammar::{Ambiguity, Comparison, DescentStep, Parse, Reading, Rejection, ShiftReduceStep, Transformed};
use unicode_width::UnicodeWidthStr;

use super::blocks::{Block, Shape};
use super::{Choice, Part};
use crate::text::clean;

fn remarks<'t>(word: &'static str, texts: &[String]) -> impl Iterator<Item = Block<'t>> {
    texts.iter().map(move |text| Block::Remark(word, text.clone()))
}

pub(super) fn ambiguity(found: &Ambiguity) -> Vec<Block<'_>> {
    let mut out = vec![Block::Paragraph(found.message.clone())];
    let trees = found.witness.iter().map(|two| two.trees.iter().map(|tree| (tree.grouping.clone(), tree)).collect());
    out.extend(trees.map(Block::Trees).chain(remarks("note", &found.notes)));
    out
}

pub(super) fn comparison(found: &Comparison) -> Vec<Block<'_>> {
    let mut out = vec![Block::Paragraph(found.message.clone())];
    let tree = found.witness.as_ref().and_then(|witness| witness.tree.as_ref());
    out.extend(tree.map(|tree| Block::Trees(vec![(tree.grouping.clone(), tree)])));
    out.extend(remarks("note", &found.notes));
    out
}

pub(super) fn transformed<'t>(found: &Transformed, choice: &Choice) -> Vec<Block<'t>> {
    let mut out = vec![Block::Lines(found.grammar.lines().map(str::to_owned).collect())];
    out.extend(remarks("warning", &found.warnings).chain(remarks("note", &found.notes)));
    let step = |(step, number): (&bigstep_grammar::TransformStep, usize)| {
        [Block::Paragraph(format!("{number}. {}", step.explanation)), Block::Lines(step.rules.clone())]
    };
    choice.section(&mut out, Part::Steps, "Steps", || found.steps.iter().zip(1..).flat_map(step).collect());
    out
}

pub(super) fn parse<'t>(parse: &'t Parse, choice: &Choice) -> Vec<Block<'t>> {
    let mut out = match (&parse.rejection, parse.count.to_u64()) {
        (Some(rejection), _) => rejected(rejection),
        (None, Some(1)) => vec![Block::Paragraph(format!("accepted as `{}`, with one tree", parse.start))],
        (None, count) => {
            let shown = parse.trees.len();
            let some = if count == Some(shown as u64) { String::new() } else { format!(" ({shown} shown)") };
            vec![Block::Paragraph(format!("accepted as `{}`, with {} trees{some}", parse.start, parse.count))]
        }
    };
    let parts = [Part::Trees, Part::AbstractTrees, Part::Leftmost, Part::Rightmost];
    for (reading, number) in parse.trees.iter().zip(1..).filter(|_| parts.iter().any(|&part| choice.shows(part))) {
        let title = if parse.count.to_u64() == Some(1) { "Tree".to_owned() } else { format!("Tree {number}") };
        out.push(Block::Section { title, open: true, body: tree(reading, choice) });
    }
    choice.section(&mut out, Part::Tokens, "Tokens", || {
        let rows = parse.tokens.iter().map(|t| vec![t.text.clone(), t.terminal.clone(), t.span.start.to_string()]);
        vec![Block::table(Shape::Plain, ["Text", "Terminal", "At byte"], rows)]
    });
    if let Some(trace) = &parse.shift_reduce {
        choice.section(&mut out, Part::ShiftReduce, "Shift/reduce trace", || with_stack(trace));
        choice.section(&mut out, Part::Dotted, "Shift/reduce trace as sentential forms", || {
            let rows = trace.iter().map(|step| vec![step.form.clone(), action(step)]);
            vec![Block::table(Shape::Trace, ["Form", "Action"], rows)]
        });
    }
    if let Some(trace) = &parse.descent {
        choice.section(&mut out, Part::Descent, "Recursive-descent trace", || descent(trace));
    }
    out.extend(remarks("note", &parse.notes).chain(remarks("left out", &parse.left_out)));
    out
}

fn rejected<'t>(rejection: &Rejection) -> Vec<Block<'t>> {
    let Rejection { line, column, message, source_line, .. } = rejection;
    // Only a window of the line is shown: it may be very long.
    let from = column.saturating_sub(30);
    let window = |length: usize| clean(&source_line.chars().skip(from).take(length).collect::<String>());
    let caret = format!("{}^", " ".repeat(window(column - 1 - from).width()));
    vec![
        Block::Paragraph(format!("rejected at line {line}, column {column}: {message}")),
        Block::Lines(vec![format!("  {}", window(60)), format!("  {caret}")]),
    ]
}

fn tree<'t>(reading: &'t Reading, choice: &Choice) -> Vec<Block<'t>> {
    let value = reading.value.iter().map(|value| format!("Value: {value}"));
    let grouping = Some(reading.tree.grouping.clone()).filter(|grouping| grouping.len() < 2_000);
    let mut out = vec![Block::Lines(grouping.into_iter().chain(value).collect())];
    let kinds =
        [(Part::Trees, "parse tree", &reading.tree), (Part::AbstractTrees, "abstract tree", &reading.abstract_tree)];
    let trees: Vec<_> =
        kinds.into_iter().filter(|kind| choice.shows(kind.0)).map(|kind| (kind.1.to_owned(), kind.2)).collect();
    out.extend((!trees.is_empty()).then_some(Block::Trees(trees)));
    let derivations = [
        (Part::Leftmost, "Leftmost derivation", &reading.leftmost),
        (Part::Rightmost, "Rightmost derivation", &reading.rightmost),
    ];
    for (part, title, forms) in derivations {
        let line = |(step, form): (usize, &String)| format!("{} {form}", if step == 0 { " " } else { "⇒" });
        if let Some(forms) = forms {
            choice.section(&mut out, part, title, || vec![Block::Lines(forms.iter().enumerate().map(line).collect())]);
        }
    }
    out
}

fn action(step: &ShiftReduceStep) -> String {
    let conflict = step.instead_of.iter().map(|other| format!(" (conflict: or {other})"));
    format!("{} {}{}", step.action.name(), step.detail, conflict.collect::<String>())
}

fn with_stack<'t>(trace: &[ShiftReduceStep]) -> Vec<Block<'t>> {
    let rows = trace.iter().map(|step| {
        let symbols = step.stack.iter().map(|entry| super::tree::annotated(&entry.symbol, entry.value.as_deref()));
        let states = step.stack.iter().map(|entry| entry.state);
        let states = [step.bottom].into_iter().chain(states).map(|state| state.to_string());
        let input = step.input.iter().map(String::as_str).chain(["$"]);
        vec![
            Vec::from_iter(states).join(" "),
            Vec::from_iter(symbols).join(" "),
            Vec::from_iter(input).join(" "),
            action(step),
        ]
    });
    vec![Block::table(Shape::Trace, ["States", "Stack", "Input", "Action"], rows)]
}

fn descent<'t>(trace: &[DescentStep]) -> Vec<Block<'t>> {
    let guesses = trace.iter().any(|step| step.guess.is_some());
    let rows = trace.iter().map(|step| {
        let call = format!("{}{} {}", "  ".repeat(step.depth), step.action.name(), step.detail);
        let cells = [call, step.lookahead.clone(), step.input.get(1..).unwrap_or_default().join(" ")];
        cells.into_iter().chain(guesses.then(|| step.guess.clone().unwrap_or_default())).collect()
    });
    let header = ["Step", "Lookahead", "Then"].into_iter().chain(guesses.then_some("Guessed, since"));
    vec![Block::table(Shape::Trace, header, rows)]
}
