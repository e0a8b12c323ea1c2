//! LaTeX for pdflatex: an article or Beamer frames.

pub(crate) mod text;
mod tree;

use std::collections::BTreeSet;

use serde::Serialize;

use super::{Job, TemplateBlock, put, short, templates};
use crate::layout::flow::{COLUMN_GAP, Item, name_fits_beside, table_line};
use crate::layout::metrics::{Metrics, label_size};
use crate::text::{Span, Style, Text, printable};
use crate::{Error, Mark, Notice, Package};
use text::line;
use tree::{Reveal, Writer};

/// Between items on a slide, in ems.
const SLIDE_GAP: f32 = 1.5;

#[derive(Serialize)]
struct Variables {
    title: String,
    fragment: bool,
    slides: bool,
    package: &'static str,
    paper_width: f64,
    paper_height: f64,
    margin: f64,
    width: f64,
    /// The lines that load packages.
    packages: Vec<String>,
    /// The commands that the blocks use.
    definitions: String,
    blocks: Vec<TemplateBlock>,
}

pub(super) fn write(job: &Job, notices: &mut Vec<Notice>) -> Result<String, Error> {
    let mut items = job.items();
    if job.page.slides {
        items = paginate(items);
    }
    let page = job.paper(&items);
    let mut blocks = Vec::new();
    let mut reveal = Reveal::default();
    let breaks = frame_breaks(&items);
    for (index, (item, metrics)) in items.iter().enumerate() {
        let opens = page.slides && breaks[index];
        if opens {
            reveal = Reveal::default();
        }
        let reveals = job.options.steps && !matches!(item, Item::Row(_));
        let has_legend = matches!(items.get(index + 1), Some((Item::Table(_), _)));
        let mut markup = markup(item, metrics, job, has_legend, reveals.then_some(&mut reveal));
        if opens {
            markup.insert_str(0, "\\begin{frame}\\relax\n");
        }
        if page.slides && breaks.get(index + 1).is_none_or(|&next| next) {
            markup.push_str("\n\\end{frame}");
        }
        blocks.push(TemplateBlock::new(item, markup, job, line));
    }
    report_missing(&items, notices);

    let package = match job.options.package {
        Package::Ebproof => "ebproof",
        Package::Bussproofs => "bussproofs",
        Package::Mathpartir => "mathpartir",
    };
    let uses = |command: &str| blocks.iter().any(|block| block.markup.contains(command));
    let mut packages = vec!["\\usepackage[T1]{fontenc}".to_owned()];
    let colour = uses("\\textcolor").then_some("xcolor");
    for name in ["amsmath", "amssymb"].into_iter().chain(colour).chain([package]) {
        packages.push(format!("\\usepackage{{{name}}}"));
    }
    if page.slides {
        packages.push("\\usefonttheme[onlymath]{serif}".to_owned());
    }
    let variables = Variables {
        title: text::escape(&job.title.chars().map(printable).collect::<String>()),
        fragment: job.options.fragment,
        slides: page.slides,
        package,
        paper_width: short(page.paper_width),
        paper_height: short(page.paper_height),
        margin: short(page.margin),
        width: short(page.width),
        packages,
        definitions: definitions(job, uses),
        blocks,
    };
    templates::fill(job, &variables)
}

/// Only those that are used. Most take no `#`, so that they can be pasted inside a frame.
fn definitions(job: &Job, uses: impl Fn(&str) -> bool) -> String {
    let label = short(label_size(job.page.font_size));
    let rule = format!(r"{{\fontsize{{{label}}}{{{label}}}\selectfont\textsc}}");
    let package = match job.options.package {
        Package::Ebproof => r"\ebproofset{center=false,separation=1.5em,label separation=.3em}",
        Package::Bussproofs => r"\def\ScoreOverhang{0pt}\def\defaultHypSeparation{\hskip1.5em}\def\labelSpacing{.3em}",
        Package::Mathpartir => r"\mprset{sep=1.5em,vskip=.3em}\nulldelimiterspace=0pt",
    };
    let style = format!(r"{{\selectfont\rmfamily\frenchspacing\parindent=0pt\parskip=0pt{package}}}");
    let commands = [
        ("bsstyle", style.as_str()),
        ("bskey", r"{\textbf}"),
        ("bsvar", r"{\textit}"),
        ("bsrule", &rule),
        ("bscyrillic", r"{\font\bsfont=wncyr10 at 1em\relax\bsfont}"),
        ("bsunwrapped", r"{\hsize=15000pt\linewidth=\hsize}"),
        ("bsnobar", r"{\gdef\theScoreFiller{\hbox{\vrule height.4pt width0pt\kern1pt}}}"),
        ("bsfrom", r"[2]{{\setbox0\hbox{$#2$}\alt<#1->{\box0}{\hbox{\phantom{\box0}}}}}"),
        ("bsresult", r"[2]{{\setbox0\hbox{$#2$}\alt<#1->{\box0}{\hbox to\wd0{\vphantom{\copy0}?\hss}}}}"),
    ];
    let mut out = String::new();
    for (name, body) in commands {
        if uses(&format!("\\{name}")) || ["bskey", "bsvar"].contains(&name) {
            put!(out, "\\providecommand{{\\{name}}}{body}%\n");
        }
    }
    for mark in [Mark::Wrong, Mark::Open, Mark::Right, Mark::Remark] {
        if uses(&format!("{{bs{}}}", mark.name())) {
            let [red, green, blue] = mark.colour();
            put!(out, "\\providecolor{{bs{}}}{{RGB}}{{{red},{green},{blue}}}%\n", mark.name());
        }
    }
    out
}

/// One group, of paragraphs that are each a line.
fn markup(item: &Item, metrics: &Metrics, job: &Job, has_legend: bool, mut reveal: Option<&mut Reveal>) -> String {
    let leading = if matches!(item, Item::Table(_)) { table_line(metrics) } else { metrics.line };
    let size = short(metrics.font_size);
    let mut out = format!("{{\\par\\fontsize{{{size}}}{{{}}}\\bsstyle\n", short(leading * metrics.font_size));
    match item {
        Item::Heading(lines) | Item::Prose(lines) => {
            out.push_str("\\addvspace{1.2em}\n");
            lines.iter().for_each(|text| put!(out, "\\mbox{{${}$}}\\par\\nobreak\n", line(text)));
            out.push_str("\\addvspace{.6em}");
        }
        Item::Table(lines) => {
            let mut slide = None;
            for cells in lines {
                table_row(cells, reveal.as_deref(), &mut slide, &mut out);
            }
            out.push_str("\\addvspace{.6em}");
        }
        Item::Part(..) | Item::Row(_) => {
            out.push_str("\\addvspace{1.5em}\n");
            let mut beside = String::new();
            if let Item::Part(number @ 1.., tree) = item {
                let name = line(&[Span::part(*number)]);
                let middle = short(0.45 * tree.frame.height - 0.5);
                match name_fits_beside(tree, metrics) {
                    true => put!(beside, "\\rlap{{\\raisebox{{{middle}em}}{{${name}$:}}}}"),
                    false => put!(out, "${name}$:\\par\\nobreak\\vskip.3em\\nointerlineskip\n"),
                }
            }
            put!(out, "\\hbox to\\linewidth{{{beside}\\hfil\n");
            for (index, tree) in item.trees().iter().enumerate() {
                if index > 0 {
                    put!(out, "\\hspace{{{COLUMN_GAP}em}}%\n");
                }
                let writer = Writer::new(job.options.package, metrics, reveal.as_deref_mut());
                put!(out, "{}%\n", writer.write(tree).trim_start());
            }
            put!(out, "\\hfil}}{}\\addvspace{{.8em}}", if has_legend { "\\nobreak" } else { "" });
        }
    }
    out + "}"
}

/// In a reveal, a definition appears on the `slide` that first shows its name.
fn table_row(cells: &[(f32, Text)], reveal: Option<&Reveal>, slide: &mut Option<usize>, out: &mut String) {
    out.push_str("\\mbox{");
    if let Some((x, _)) = cells.first().filter(|cell| cell.0 > 0.0) {
        put!(out, "\\hspace*{{{}em}}", short(*x));
    }
    for (index, (x, text)) in cells.iter().enumerate() {
        if let (Some(reveal), [name @ Span { style: Style::Name, .. }]) = (reveal, text.as_slice()) {
            *slide = reveal.names.get(&name.text).copied();
        }
        let code = match slide {
            Some(slide @ 2..) => format!("$\\bsfrom{{{slide}}}{{{}}}$", line(text)),
            _ => format!("${}$", line(text)),
        };
        match cells.get(index + 1) {
            Some((next, _)) => put!(out, "\\makebox[{}em][l]{{{code}}}", short(next - x)),
            None => out.push_str(&code),
        }
    }
    out.push_str("}\\par\n");
}

/// Splits tables into single lines where they would run off a slide.
fn paginate(items: Vec<(Item, Metrics)>) -> Vec<(Item, Metrics)> {
    let mut split = Vec::new();
    let mut frame = Frame::default();
    for (item, metrics) in items {
        let Item::Table(mut lines) = item else {
            frame.add(&item, &metrics);
            split.push((item, metrics));
            continue;
        };
        while !lines.is_empty() {
            let fitting = |used: f32| ((metrics.height - used - SLIDE_GAP) / table_line(&metrics)) as usize;
            let count = Some(fitting(frame.used)).filter(|&count| count > 0).unwrap_or(fitting(0.0));
            let table = Item::Table(lines.drain(..count.clamp(1, lines.len())).collect());
            frame.add(&table, &metrics);
            split.push((table, metrics.clone()));
        }
    }
    split
}

/// Whether each item would begin a frame.
fn frame_breaks(items: &[(Item, Metrics)]) -> Vec<bool> {
    let mut frame = Frame::default();
    items.iter().map(|(item, metrics)| frame.add(item, metrics)).collect()
}

/// What the current frame holds.
#[derive(Default)]
struct Frame {
    used: f32,
    has_tree: bool,
}

impl Frame {
    /// True if the item begins a new frame. Each part of a derivation has its own.
    fn add(&mut self, item: &Item, metrics: &Metrics) -> bool {
        let height = item.height(metrics) + SLIDE_GAP;
        let opens = self.used == 0.0
            || self.used + height > metrics.height + 0.01
            || matches!(item, Item::Heading(_))
            || (self.has_tree && !matches!(item, Item::Table(_)));
        if opens {
            *self = Self::default();
        }
        self.used += height;
        self.has_tree |= matches!(item, Item::Part(..));
        opens
    }
}

fn report_missing(items: &[(Item, Metrics)], notices: &mut Vec<Notice>) {
    let mut missing = BTreeSet::new();
    let mut look = |text: &Text| text::find_missing(text, &mut missing);
    for (item, _) in items {
        match item {
            Item::Heading(lines) | Item::Prose(lines) => lines.iter().for_each(&mut look),
            Item::Table(lines) => lines.iter().flatten().for_each(|cell| look(&cell.1)),
            _ => item.trees().iter().for_each(|tree| {
                tree.visit(&mut |tree| tree.node.label.iter().chain([&tree.node.text]).for_each(&mut look));
            }),
        }
    }
    if !missing.is_empty() {
        notices.push(Notice::MissingCharacters(missing.iter().take(12).collect()));
    }
}
