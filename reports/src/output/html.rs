//! HTML: nested lists, conclusion first, which the style sheet sets as a proof tree.

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::{Job, TemplateBlock, escape_markup, put, templates};
use crate::layout::flow::Item;
use crate::layout::grid::Grid;
use crate::layout::{Block, Definition, Detail, Fitted, Role, Tree};
use crate::text::typeset::{Face, Level, runs};
use crate::text::{Span, Style, clean};
use crate::{Error, Labels};

/// The style sheet that HTML fragments need. Every class in it begins with `bs-`.
pub const STYLE: &str = include_str!("../../assets/figure.css");

/// The script that makes HTML fragments interactive. It enhances those in the page when it loads;
/// call `bigstep.enhance(element)` for any that are added later.
pub const SCRIPT: &str = include_str!("../../assets/figure.js");

/// On a phone a wider tree becomes an indented list, in ems.
const PHONE_WIDTH: f32 = 24.0;

#[derive(Serialize)]
struct Variables {
    title: String,
    fragment: bool,
    style: &'static str,
    script: &'static str,
    blocks: Vec<TemplateBlock>,
}

pub(super) fn write(job: &Job) -> Result<String, Error> {
    let mut blocks = Vec::new();
    let custom = job.options.template.is_some();
    for (index, block) in job.blocks.iter().enumerate() {
        let mut id = String::new();
        escape_markup(&format!("{}-{index}", job.options.id_prefix), &mut id);
        let mut writer = Writer { out: String::new(), id, job, details: None };
        let kind = writer.block(block);
        let mut entry = TemplateBlock { kind, markup: writer.out, ..TemplateBlock::default() };
        if let (true, Block::Figure(figure)) = (custom, block) {
            for part in &figure.parts {
                let item = Item::Part(part.number, &part.tree);
                entry.steps.extend(TemplateBlock::new(&item, String::new(), job, line).steps);
            }
        }
        blocks.push(entry);
    }
    // Thousands of fragments should not each copy what they do not use.
    let assets = custom || !job.options.fragment;
    let variables = Variables {
        title: clean(job.title),
        fragment: job.options.fragment,
        style: if assets { STYLE } else { "" },
        script: if assets { SCRIPT } else { "" },
        blocks,
    };
    templates::fill(job, &variables)
}

struct Writer<'a> {
    out: String,
    /// What the ids of this block's parts start with, escaped.
    id: String,
    job: &'a Job<'a>,
    details: Option<&'a FxHashMap<usize, Detail>>,
}

impl<'a> Writer<'a> {
    /// Returns the block's kind.
    fn block(&mut self, block: &'a Block) -> &'static str {
        match block {
            Block::Heading(text) => {
                self.element("h2", "bs-heading", text);
                "heading"
            }
            Block::Paragraph(text) => {
                self.element("p", "bs-paragraph", text);
                "paragraph"
            }
            Block::Notation(text) => {
                self.element("p", "bs-notation", text);
                "notation"
            }
            Block::Grammar(productions) => {
                self.definitions("bs-grammar", productions);
                "notation"
            }
            Block::Grid(grid) => {
                self.grid(grid);
                "notation"
            }
            Block::Rules(rules) => {
                put!(self.out, "<ul class=\"bs-rules{}\">\n", self.label_class());
                rules.iter().for_each(|rule| self.tree(rule));
                self.out.push_str("</ul>");
                "rules"
            }
            Block::Figure(figure) => {
                self.details = Some(&figure.details);
                self.figure(figure);
                "tree"
            }
        }
    }

    fn label_class(&self) -> &'static str {
        if self.job.options.labels == Labels::Left { " bs-labels-left" } else { "" }
    }

    fn element(&mut self, tag: &str, class: &str, text: &[Span]) {
        put!(self.out, "<{tag} class=\"{class}\">");
        write_line(text, &mut self.out);
        put!(self.out, "</{tag}>");
    }

    fn grid(&mut self, grid: &Grid) {
        self.out.push_str("<div class=\"bs-notation bs-scroll\"><table class=\"bs-grid\">\n");
        for (number, row) in grid.rows.iter().enumerate() {
            self.out.push_str("<tr>");
            for (column, cell) in row.iter().enumerate() {
                let is_heading = grid.has_headings && (number == 0 || column == 0);
                self.element(if is_heading { "th" } else { "td" }, "bs-cell", cell);
            }
            self.out.push_str("</tr>\n");
        }
        self.out.push_str("</table></div>");
    }

    fn figure(&mut self, figure: &Fitted) {
        let wide = figure.parts.iter().any(|part| part.tree.frame.width > PHONE_WIDTH);
        let wide = if wide { " bs-wide" } else { "" };
        put!(self.out, "<figure class=\"bs-figure{wide}{}\"", self.label_class());
        put!(self.out, " data-checked=\"{}\"", figure.valid);
        self.out.push_str(if self.job.options.steps { " data-reveal>\n" } else { ">\n" });
        if !figure.captions.is_empty() {
            self.out.push_str("<figcaption>");
            figure.captions.iter().for_each(|text| self.element("p", "bs-paragraph", text));
            self.out.push_str("</figcaption>\n");
        }
        for part in &figure.parts {
            let number = part.number;
            put!(self.out, "<div class=\"bs-part\" id=\"{}-d{number}\"", self.id);
            put!(self.out, " data-part=\"{number}\">");
            if number > 0 {
                self.element("p", "bs-part-name", &[Span::part(number), Span::symbol(":")]);
            }
            self.out.push_str("<div class=\"bs-scroll\"><ul class=\"bs-tree\">\n");
            self.tree(&part.tree);
            self.out.push_str("</ul></div>\n");
            if !part.legend.is_empty() {
                self.out.push_str("<div class=\"bs-where\"><span>where</span>");
                self.definitions("bs-legend", &part.legend);
                self.out.push_str("</div>");
            }
            self.out.push_str("</div>\n");
        }
        for (index, rule) in figure.rules.iter().enumerate() {
            put!(self.out, "<template data-rule=\"{index}\"><ul class=\"bs-rules\">");
            self.tree(rule);
            self.out.push_str("</ul></template>\n");
        }
        self.out.push_str("</figure>");
    }

    fn definitions(&mut self, class: &str, definitions: &[Definition]) {
        put!(self.out, "<dl class=\"{class}\">\n");
        for definition in definitions {
            self.out.push_str("<div><dt>");
            write_line(&definition.name, &mut self.out);
            put!(self.out, "</dt><dd><span class=\"bs-sign\">{}</span> <span>", definition.sign);
            write_line(&definition.body, &mut self.out);
            self.out.push_str("</span></dd></div>\n");
        }
        self.out.push_str("</dl>");
    }

    fn tree(&mut self, tree: &Tree) {
        let node = &*tree.node;
        let class = match node.role {
            Role::Judgment if node.bar => "bs-step bs-barred",
            Role::Judgment => "bs-step",
            Role::Condition => "bs-condition",
            Role::Note => "bs-note",
            Role::Ellipsis => "bs-ellipsis",
            Role::Reference(_) => "bs-reference",
        };
        put!(self.out, "<li class=\"{class}");
        if let Some(mark) = node.mark {
            put!(self.out, " bs-{}", mark.name());
        }
        self.out.push('"');
        if let Some(step) = node.step {
            put!(self.out, " data-step=\"{step}\"");
        }
        self.out.push_str("><span class=\"bs-text\">");
        self.statement(tree);
        self.out.push_str("</span>");
        if let Some(label) = &node.label {
            self.out.push_str("<span class=\"bs-label\"><span class=\"bs-spoken\"> by </span>");
            write_line(label, &mut self.out);
            self.out.push_str("</span>");
        }
        let details = self.details.filter(|_| node.bar);
        if let Some(detail) = node.step.and_then(|step| details?.get(&step)) {
            self.detail(detail);
        }
        if !tree.rows.is_empty() {
            self.out.push_str("<div class=\"bs-premises\">");
            for row in &tree.rows {
                self.out.push_str("<ul>\n");
                row.iter().for_each(|premise| self.tree(premise));
                self.out.push_str("</ul>");
            }
            self.out.push_str("</div>");
        }
        self.out.push_str("</li>\n");
    }

    fn statement(&mut self, tree: &Tree) {
        match (tree.node.role, tree.lines()) {
            (Role::Reference(part), _) => {
                put!(self.out, "<a href=\"#{}-d{part}\" data-cites=\"{part}\">", self.id);
                self.out.push_str("<span class=\"bs-spoken\">see </span>");
                write_line(&tree.node.text, &mut self.out);
                self.out.push_str("</a>");
            }
            (Role::Note, _) | (_, [_]) => write_line(&tree.node.text, &mut self.out),
            (_, lines) => {
                for text in lines {
                    self.out.push_str(if text[0].space_before { " " } else { "" });
                    self.element("span", "bs-line", text);
                }
            }
        }
    }

    fn detail(&mut self, detail: &Detail) {
        self.out.push_str("<template");
        if let Some(rule) = detail.rule {
            put!(self.out, " data-uses=\"{rule}\"");
        }
        self.out.push('>');
        if !detail.values.is_empty() {
            self.definitions("bs-values", &detail.values);
        }
        if !detail.changes.is_empty() {
            self.out.push_str("<ul class=\"bs-changes\">");
            detail.changes.iter().for_each(|change| self.element("li", "bs-change", change));
            self.out.push_str("</ul>");
        }
        self.out.push_str("</template>");
    }
}

fn line(text: &[Span]) -> String {
    let mut out = String::new();
    write_line(text, &mut out);
    out
}

fn write_line(text: &[Span], out: &mut String) {
    for (number, stretch) in text.chunk_by(|a, b| a.result == b.result).enumerate() {
        for (index, span) in stretch.iter().enumerate() {
            if span.space_before && index + number > 0 {
                out.push(' ');
            }
            if index == 0 && span.result {
                out.push_str("<span class=\"bs-result\">");
            }
            write_span(span, out);
        }
        if stretch[0].result {
            out.push_str("</span>");
        }
    }
}

fn write_span(span: &Span, out: &mut String) {
    match span.style {
        Style::Heading | Style::Label | Style::Prose => return escape_markup(&span.text, out),
        Style::Blank => {
            out.push_str("<span class=\"bs-blank\" role=\"img\" aria-label=\"blank\">");
            out.push_str(&"\u{2007}".repeat(span.text.len()));
            return out.push_str("</span>");
        }
        Style::Name => out.push_str("<abbr>"),
        _ => {}
    }
    for run in runs(span) {
        // A prime is already raised.
        let level = match run.level {
            Level::Subscript => Some("sub"),
            Level::Superscript if !run.text.starts_with('′') => Some("sup"),
            _ => None,
        };
        let face = match run.face {
            Face::Bold => Some("b"),
            Face::Italic | Face::Math | Face::Calligraphic => Some("var"),
            Face::Mono => Some("code"),
            Face::Roman | Face::Sans | Face::SmallCaps => None,
        };
        for tag in [level, face].into_iter().flatten() {
            out.extend(["<", tag, ">"]);
        }
        escape_markup(&run.text, out);
        for tag in [face, level].into_iter().flatten() {
            out.extend(["</", tag, ">"]);
        }
    }
    if span.style == Style::Name {
        out.push_str("</abbr>");
    }
}
