//! The back ends. Each escapes and marks up fitted blocks; a template then makes them a document.

pub(crate) mod html;
pub(crate) mod latex;
mod svg;
pub(crate) mod templates;
mod terminal;
mod typst;

use serde::Serialize;

use crate::layout::flow::{Item, flow};
use crate::layout::metrics::Metrics;
use crate::layout::page::Page;
use crate::layout::{Block, Tree};
use crate::text::Span;
use crate::{Error, Format, Mark, Notice, Options};

/// A document that is ready to be written.
pub(crate) struct Job<'a> {
    pub title: &'a str,
    pub blocks: &'a [Block],
    pub format: Format,
    pub options: &'a Options,
    pub page: Page,
}

impl<'a> Job<'a> {
    pub fn write(&self, notices: &mut Vec<Notice>) -> Result<String, Error> {
        match self.format {
            Format::Tree => Ok(terminal::write(self)),
            Format::Html => html::write(self),
            Format::Svg => svg::write(self),
            Format::Latex => latex::write(self, notices),
            Format::Typst => typst::write(self),
        }
    }

    fn metrics(&self, block: &Block) -> Metrics {
        let font_size = match block {
            Block::Figure(figure) => figure.font_size,
            _ => self.page.font_size,
        };
        Metrics::new(self.format, self.options, &self.page, font_size)
    }

    /// The document as one column.
    fn items(&self) -> Vec<(Item<'a>, Metrics)> {
        let items = |block| {
            let metrics = self.metrics(block);
            flow(block, &metrics).into_iter().map(move |item| (item, metrics.clone()))
        };
        self.blocks.iter().flat_map(items).collect()
    }

    /// The page, enlarged if a tree that could not be fitted would run off it.
    fn paper(&self, items: &[(Item, Metrics)]) -> Page {
        items.iter().fold(self.page, |page, (item, metrics)| {
            item.trees().iter().fold(page, |page, tree| {
                let points = |length: f32| length * metrics.font_size;
                page.holding(points(tree.frame.width), points(tree.frame.height))
            })
        })
    }
}

impl Item<'_> {
    fn trees(&self) -> &[Tree] {
        match self {
            Item::Part(_, tree) => std::slice::from_ref(tree),
            Item::Row(trees) => trees,
            _ => &[],
        }
    }

    fn kind(&self) -> &'static str {
        match self {
            Item::Heading(_) => "heading",
            Item::Prose(_) => "paragraph",
            Item::Table(_) => "notation",
            Item::Part(..) => "tree",
            Item::Row(_) => "rules",
        }
    }
}

/// An entry of a template's `blocks`.
#[derive(Serialize, Default)]
struct TemplateBlock {
    kind: &'static str,
    markup: String,
    /// A part's name, marked up.
    name: String,
    /// A tree's statements, premises first; only for the caller's templates.
    steps: Vec<TemplateStep>,
}

#[derive(Serialize)]
struct TemplateStep {
    text: String,
    label: String,
    premises: usize,
    bar: bool,
}

impl TemplateBlock {
    fn new(item: &Item, markup: String, job: &Job, line: impl Fn(&[Span]) -> String) -> Self {
        let mut block = Self { kind: item.kind(), markup, ..Self::default() };
        if let Item::Part(number @ 1.., _) = item {
            block.name = line(&[Span::part(*number)]);
        }
        if job.options.template.is_some() {
            item.trees().iter().for_each(|tree| block.list_steps(tree, &line));
        }
        block
    }

    fn list_steps(&mut self, tree: &Tree, line: &impl Fn(&[Span]) -> String) {
        tree.premises().for_each(|premise| self.list_steps(premise, line));
        self.steps.push(TemplateStep {
            text: line(&tree.node.text),
            label: tree.node.label.as_deref().map(line).unwrap_or_default(),
            premises: tree.premises().count(),
            bar: tree.node.bar,
        });
    }
}

impl Mark {
    fn name(self) -> &'static str {
        match self {
            Mark::Wrong => "wrong",
            Mark::Open => "open",
            Mark::Right => "right",
            Mark::Remark => "remark",
        }
    }

    /// Red, green and blue; dark enough to read on white and to print.
    fn colour(self) -> [u8; 3] {
        match self {
            Mark::Wrong => [179, 27, 27],
            Mark::Open => [150, 85, 0],
            Mark::Right => [20, 110, 50],
            Mark::Remark => [25, 80, 170],
        }
    }

    fn hex(self) -> String {
        let [red, green, blue] = self.colour();
        format!("#{red:02x}{green:02x}{blue:02x}")
    }
}

/// Appends text to HTML or XML, as content or as an attribute's value.
pub(crate) fn escape_markup(text: &str, out: &mut String) {
    for character in text.chars() {
        match character {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            '\'' => out.push_str("&#39;"),
            _ => out.push(character),
        }
    }
}

/// A length with at most two decimals and no trailing zeros.
fn short(length: f32) -> f64 {
    (f64::from(length) * 100.0).round() / 100.0 + 0.0
}

/// `write!` to a `String`, which cannot fail.
macro_rules! put {
    ($out:expr, $($argument:tt)*) => {{
        use std::fmt::Write as _;
        _ = write!($out, $($argument)*);
    }};
}
pub(crate) use put;
