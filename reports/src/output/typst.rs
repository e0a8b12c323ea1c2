//! Typst. Trees are flat lists that the template's own function sets, so depth costs nothing.

use serde::Serialize;

use super::{Job, TemplateBlock, put, short, templates};
use crate::Error;
use crate::layout::Tree;
use crate::layout::flow::{Item, name_fits_beside};
use crate::layout::metrics::{Metrics, label_size};
use crate::text::typeset::{Face, Level, Run, runs};
use crate::text::{Span, Style, clean};

#[derive(Serialize)]
struct Variables {
    title: String,
    fragment: bool,
    slides: bool,
    paper_width: f64,
    paper_height: f64,
    margin: f64,
    width: f64,
    font_size: f64,
    label_size: f64,
    labels_left: bool,
    blocks: Vec<TemplateBlock>,
}

pub(super) fn write(job: &Job) -> Result<String, Error> {
    let items = job.items();
    let page = job.paper(&items);
    let block = |(item, metrics): &(Item, Metrics)| {
        let mut markup = markup(item, metrics);
        if metrics.font_size != page.font_size {
            markup = format!("text(size: {}pt, {markup})", short(metrics.font_size));
        }
        TemplateBlock::new(item, markup, job, line)
    };
    let variables = Variables {
        title: string(&clean(job.title)),
        fragment: job.options.fragment,
        slides: page.slides,
        paper_width: short(page.paper_width),
        paper_height: short(page.paper_height),
        margin: short(page.margin),
        width: short(page.width),
        font_size: short(page.font_size),
        label_size: short(label_size(page.font_size)),
        labels_left: job.options.labels == crate::Labels::Left,
        blocks: items.iter().map(block).collect(),
    };
    templates::fill(job, &variables)
}

/// An expression for the item.
fn markup(item: &Item, metrics: &Metrics) -> String {
    let mut out = String::new();
    match item {
        Item::Heading(lines) | Item::Prose(lines) => {
            out.push_str("prose(\n");
            lines.iter().for_each(|text| put!(out, "  {},\n", line(text)));
        }
        Item::Table(lines) => {
            out.push_str("tabbed(\n");
            for cells in lines {
                out.push_str("  (");
                cells.iter().for_each(|(x, text)| put!(out, "({}em, {}), ", short(*x), line(text)));
                out.push_str("),\n");
            }
        }
        Item::Part(..) | Item::Row(_) => {
            out.push_str("display(");
            if let Item::Part(number @ 1.., tree) = item {
                put!(out, "name: {}, ", line(&[Span::part(*number)]));
                out.push_str(if name_fits_beside(tree, metrics) { "" } else { "beside: false, " });
            }
            for tree in item.trees() {
                out.push_str("prooftree(\n");
                statements(tree, 1, metrics, &mut out);
                out.push_str("), ");
            }
            out.truncate(out.len() - 2);
        }
    }
    out + ")"
}

fn statements(tree: &Tree, depth: usize, metrics: &Metrics, out: &mut String) {
    tree.premises().for_each(|premise| statements(premise, depth + 1, metrics, out));
    put!(out, "{}", "  ".repeat(depth));
    match tree.rows.as_slice() {
        [] if !tree.node.bar => out.push_str("hypo("),
        [] => out.push_str("infer(0, "),
        [row] => put!(out, "infer({}, ", row.len()),
        rows => {
            let counts: Vec<_> = rows.iter().map(|row| row.len().to_string()).collect();
            put!(out, "infer(({}), ", counts.join(", "));
        }
    }
    if !tree.node.bar && !tree.rows.is_empty() {
        out.push_str("bar: false, ");
    }
    if let Some(label) = &tree.node.label {
        put!(out, "label: {}, ", line(label));
    }
    if let Some(mark) = tree.node.mark {
        put!(out, "ink: rgb(\"{}\"), ", mark.hex());
    }
    let indent = if tree.hangs() { short(metrics.indent) } else { 0.0 };
    let lines: Vec<_> = tree.lines().iter().map(|text| line(text)).collect();
    put!(out, "{}),\n", lines.join(&format!(" + linebreak() + h({indent}em) + ")));
}

/// An expression in which everything that a user wrote is inside a string.
fn line(text: &[Span]) -> String {
    let mut terms = Vec::new();
    let mut upright = String::new();
    let mut add = |upright: &mut String, term: Option<String>| {
        if !upright.is_empty() {
            terms.push(string(&std::mem::take(upright)));
        }
        terms.extend(term);
    };
    for (index, span) in text.iter().enumerate() {
        if span.space_before && index > 0 {
            upright.push(' ');
        }
        if span.style == Style::Blank {
            add(&mut upright, Some(format!("blank({}em)", span.text.len() as f32 / 2.0)));
            continue;
        }
        for run in runs(span) {
            match (run.face, run.level) {
                (Face::Roman, Level::Base) => upright.push_str(&run.text),
                _ => add(&mut upright, Some(styled(&run))),
            }
        }
    }
    add(&mut upright, None);
    if terms.is_empty() { "[]".to_owned() } else { terms.join(" + ") }
}

fn styled(run: &Run) -> String {
    let text = string(&run.text);
    let letter = run.text.chars().count() == 1 && run.text.chars().all(char::is_alphabetic);
    let base = match run.face {
        Face::Math if letter => format!("${}$", run.text),
        Face::Calligraphic if letter => format!("$cal({})$", run.text),
        Face::Italic | Face::Math | Face::Calligraphic => format!("var({text})"),
        Face::Bold => format!("key({text})"),
        Face::SmallCaps => format!("smallcaps({text})"),
        Face::Sans => format!("$sans(#{text})$"),
        Face::Mono => format!("$mono(#{text})$"),
        Face::Roman if run.text.chars().all(|c| c == '′') && run.level == Level::Superscript => {
            return format!("$zws{}$", "'".repeat(run.text.chars().count()));
        }
        Face::Roman => text,
    };
    match run.level {
        Level::Base => base,
        Level::Subscript => format!("low({base})"),
        Level::Superscript => format!("high({base})"),
    }
}

fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}
