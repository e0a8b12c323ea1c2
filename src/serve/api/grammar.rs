//! `/api/grammar`: the report on a grammar, or the parse of a text.

use bigstep_grammar::{GrammarError, GrammarFile, Parse, ParseOptions, ReadOptions, Report};
use bigstep_reports::grammar::{Finding, Format, Options, render};
use bigstep_semantics::{Span, Synthesizer, read_grammar};
use serde::Deserialize;

use super::drawing::{Download, refusal};
use super::reply::Note;
use super::{Answer, Reply, Tone, counted};
use crate::serve::Site;

pub const DOWNLOADS: [(Download, Format); 5] = [
    (Download { name: "html", title: "Web page", extension: "html" }, Format::Html),
    (Download { name: "latex", title: "LaTeX", extension: "tex" }, Format::Latex),
    (Download { name: "dot", title: "Graphviz", extension: "dot" }, Format::Dot),
    (Download { name: "text", title: "Plain text", extension: "txt" }, Format::Text),
    (Download { name: "json", title: "JSON", extension: "json" }, Format::Json),
];

#[derive(Deserialize)]
pub struct Request {
    text: String,
    /// The text to parse. Without it, the report is wanted.
    input: Option<String>,
    /// Which of several trees the traces follow, from 0.
    #[serde(default)]
    traced: usize,
    format: Option<String>,
}

impl Request {
    fn format(&self) -> Result<Option<Format>, Box<Reply>> {
        let named = |name: &String| DOWNLOADS.iter().find(|(one, _)| one.name == name).map(|&(_, format)| format);
        self.format.as_ref().map(|name| named(name).ok_or_else(|| refusal("There is no such format."))).transpose()
    }
}

pub fn grammar(_: &Site, request: Request) -> Answer {
    let text = &request.text;
    if text.trim().is_empty() {
        return Ok(Reply::new(Tone::Remark, "Empty", "Write a grammar, or pick an example.").with("drawing", ""));
    }
    let file = read_grammar(text, &ReadOptions::default(), &|_| None)
        .map_err(|error| failed("Unreadable", "The grammar has an error.", ("text", text), error))?;
    match &request.input {
        Some(input) => parse(&file, input, &request),
        None => report(&file, &request),
    }
}

fn failed(title: &str, detail: &str, place: (&'static str, &str), error: GrammarError) -> Box<Reply> {
    let Some(span) = error.span else { return Reply::new(Tone::Wrong, title, error.message).into() };
    let mut reply = Reply::new(Tone::Wrong, title, detail);
    let note = Note { tone: Tone::Wrong, message: error.message, hint: error.hint };
    reply.add(note, place, Span::new(span.start, span.end), None);
    reply.into()
}

fn parse(file: &GrammarFile, input: &str, request: &Request) -> Answer {
    let synthesizer = Synthesizer::new(file)
        .map_err(|error| failed("Unreadable", "An attribute has an error.", ("text", &request.text), error))?;
    let mut options = ParseOptions::default();
    options.attributes = Some(&synthesizer);
    options.traced = request.traced.min(options.trees - 1);
    let mut parsed = Parse::new(file, input, &options);
    // An edit may have left fewer trees than there were.
    if parsed.is_err() && std::mem::take(&mut options.traced) > 0 {
        parsed = Parse::new(file, input, &options);
    }
    let parse = parsed.map_err(|error| failed("No answer", "The text cannot be parsed.", ("input", input), error))?;
    let reply = match &parse.rejection {
        Some(rejection) => {
            let error = GrammarError::new(&rejection.message).at(rejection.span.clone());
            *failed("Rejected", &rejection.message, ("input", input), error)
        }
        None if parse.count.to_u64() == Some(1) => Reply::new(Tone::Right, "Accepted", "This text has one tree."),
        None => {
            let is_all = parse.count.to_u64() == Some(parse.trees.len() as u64);
            let shown = if is_all { String::new() } else { format!("; {} are shown", parse.trees.len()) };
            Reply::new(Tone::Warning, "Ambiguous", format!("This text has {} trees{shown}.", parse.count))
        }
    };
    Ok(match request.format()? {
        Some(format) => reply.with("file", written(Finding::Parse(&parse), format, &Options::default())?),
        None => reply.with("traced", options.traced).with("parse", parse),
    })
}

fn written(finding: Finding, format: Format, options: &Options) -> Result<String, Box<Reply>> {
    render(finding, format, options).map_err(|error| refusal(error.to_string()))
}

fn report(file: &GrammarFile, request: &Request) -> Answer {
    let (download, mut options) = (request.format()?, Options::default());
    let format = download.unwrap_or(Format::Html);
    options.fragment = download.is_none();
    let report = Report::new(file, &options.for_report(format))
        .map_err(|error| failed("No answer", "The grammar cannot be analysed.", ("text", &request.text), error))?;
    let classes = report.classes;
    let classes = [
        (classes.ll1, "LL(1)"),
        (classes.lr0, "LR(0)"),
        (classes.slr1, "SLR(1)"),
        (classes.lalr1, "LALR(1)"),
        (classes.lr1 == Some(true), "LR(1)"),
    ];
    let classes: Vec<_> = classes.into_iter().filter_map(|(holds, name)| holds.then_some(name)).collect();
    let detail = if classes.is_empty() { String::new() } else { format!("It is {}.", classes.join(", ")) };
    let reply = match (report.conflicts.shift_reduce + report.conflicts.reduce_reduce) as u64 {
        0 => Reply::new(Tone::Right, "No LALR(1) conflicts", detail),
        count => Reply::new(Tone::Warning, counted(count, "LALR(1) conflict"), detail),
    };
    let field = if download.is_some() { "file" } else { "drawing" };
    Ok(reply.with(field, written(Finding::Report(&report), format, &options)?))
}
