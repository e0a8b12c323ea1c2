//! LaTeX for pdflatex: an article or Beamer frames.

mod slides;
pub(crate) mod text;
mod tree;

use std::collections::BTreeSet;

use serde::Serialize;

use super::{Job, TemplateBlock, put, short, templates};
use crate::layout::flow::{COLUMN_GAP, Item, name_fits_beside, table_line};
use crate::layout::metrics::{Metrics, label_size};
use crate::text::{Span, Style, Text, clean};
use crate::{Error, Mark, Notice, Package};
use slides::{Lecture, Reveal};
use text::line;
use tree::Writer;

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
    let items = job.items();
    let page = job.paper(&items);
    report_missing(&items, notices);
    let blocks = if page.slides { on_slides(items, job) } else { blocks(&items, job, None) };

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
        title: text::escape(&clean(job.title)),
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

fn blocks(items: &[(Item, Metrics)], job: &Job, mut reveal: Option<&mut Reveal>) -> Vec<TemplateBlock> {
    let block = |(index, (item, metrics)): (usize, &(Item, Metrics))| {
        let has_legend = matches!(items.get(index + 1), Some((Item::Table(_), _)));
        let reveal = reveal.as_deref_mut().filter(|_| !matches!(item, Item::Row(_)));
        TemplateBlock::new(item, markup(item, metrics, job, has_legend, reveal), job, line)
    };
    items.iter().enumerate().map(block).collect()
}

/// A frame opens in the markup of its first block, and closes in that of its last.
fn on_slides(items: Vec<(Item, Metrics)>, job: &Job) -> Vec<TemplateBlock> {
    let frames = slides::frames(items);
    let (mut all, mut lecture, mut part) = (Vec::new(), Lecture::default(), None);
    for (label, frame) in frames.iter().enumerate() {
        let mut reveal = Reveal::default();
        let mut blocks = blocks(frame, job, job.options.steps.then_some(&mut reveal));
        // Without `\relax`, Beamer would take the first group for a title.
        blocks[0].markup.insert_str(0, &format!("\\begin{{frame}}{}\\relax\n", Lecture::frame_options(label, &reveal)));
        if frame.iter().any(|(item, _)| matches!(item, Item::Part(..))) {
            part = Some((label, reveal));
        }
        let end = &mut blocks[frame.len() - 1].markup;
        end.push_str("\n\\end{frame}");
        let legend_goes_on =
            frames.get(label + 1).is_some_and(|next| next.iter().all(|(item, _)| matches!(item, Item::Table(_))));
        if let Some((label, reveal)) = part.take_if(|_| !legend_goes_on) {
            lecture.after_part(label, reveal, end);
        }
        all.extend(blocks);
    }
    all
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
        ("bsblank", r"{\fboxsep=0pt\fboxrule=.2pt}"),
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
            // The word `where` comes with the first name.
            let mut slide = reveal.as_ref().and_then(|reveal| reveal.names.values().copied().min());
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
