//! The drawing flags that the commands share.

use std::path::PathBuf;

use bigstep_reports::{self as reports, Document, Figure, Notice, Options};
use bigstep_semantics::{Language, Terms, printable};

use crate::failure::Failure;
use crate::format::{Destination, Format};
use crate::limits::{Files, Limits};
use crate::terminal::{self, tell};

/// Declares the values of a flag, which are those of the library's enum of the same name.
macro_rules! flag_values {
    ($name:ident: $($value:ident),+) => {
        #[derive(clap::ValueEnum, Clone, Copy)]
        enum $name { $($value),+ }

        impl From<$name> for reports::$name {
            fn from(value: $name) -> Self {
                match value { $($name::$value => Self::$value),+ }
            }
        }
    };
}

flag_values!(Paper: A4, A5, Letter, Slide);
flag_values!(Package: Ebproof, Bussproofs, Mathpartir);
flag_values!(Labels: Right, Left, Off);
flag_values!(Names: Auto, On, Off);
flag_values!(Blank: Results, Labels, Both);

/// A number, and how many points its unit is if it has one.
#[derive(Clone, Copy)]
struct Length(f32, Option<f32>);

const PIXEL: f32 = 0.75;
const UNITS: [(&str, f32); 5] = [("pt", 1.0), ("px", PIXEL), ("in", 72.0), ("cm", 72.0 / 2.54), ("mm", 72.0 / 25.4)];
const COLUMNS: std::ops::RangeInclusive<f32> = 1.0..=100_000.0;

fn length(text: &str) -> Result<Length, &'static str> {
    let with_unit = UNITS.iter().find_map(|&(unit, points)| Some((text.strip_suffix(unit)?, Some(points))));
    let (number, unit) = with_unit.unwrap_or((text, None));
    let number = number.trim().parse().ok().filter(|number: &f32| number.is_finite() && *number > 0.0);
    number.map(|number| Length(number, unit)).ok_or("expected a length such as 80, 12cm, 90mm, 5in, 345pt or 800px")
}

fn positive() -> clap::builder::RangedU64ValueParser<usize> {
    (1..).into()
}

/// The page, and how a document is written.
#[derive(clap::Args)]
#[command(next_help_heading = "Page")]
pub struct Page {
    /// The width to fit: 12cm, 5in, 345pt, 800px, or columns for `tree`
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    width: Option<Length>,
    /// The height that one part may take
    #[arg(long, value_name = "LENGTH", value_parser = length, hide_short_help = true)]
    height: Option<Length>,
    /// The paper; in LaTeX, `slide` gives Beamer frames [default: a4]
    #[arg(long)]
    paper: Option<Paper>,
    /// Turn the paper on its side
    #[arg(long, hide_short_help = true)]
    landscape: bool,
    /// The size of type in points, from 8 up [default: 10, or 9 if that keeps a tree whole]
    #[arg(long, value_name = "PT", hide_short_help = true)]
    font_size: Option<f32>,
    /// Where rule names go
    #[arg(long, value_name = "SIDE", default_value = "right")]
    labels: Labels,
    /// The LaTeX package for proof trees
    #[arg(long, default_value = "ebproof")]
    package: Package,
    /// Write only the part to paste into your own document
    #[arg(long)]
    fragment: bool,
    /// The document's title
    #[arg(long, value_name = "TEXT", hide_short_help = true)]
    title: Option<String>,
    /// A tera template to use in place of the format's own
    #[arg(long, value_name = "FILE", hide_short_help = true)]
    template: Option<PathBuf>,
}

/// The page, and how a derivation is fitted to it.
#[derive(clap::Args)]
#[command(next_help_heading = "Drawing")]
pub struct Drawing {
    /// Reveal the construction step by step, as Beamer overlays or in HTML
    #[arg(long)]
    steps: bool,
    /// Make a worksheet, with this left to fill in [default: results]
    #[arg(long, value_name = "WHAT", num_args = 0..=1, default_missing_value = "results", conflicts_with = "steps")]
    blank: Option<Blank>,
    /// Draw this many rounds of each loop, and count the rest
    #[arg(long, value_name = "N")]
    rounds: Option<usize>,
    /// Draw this many levels of judgments, and count the rest
    #[arg(long, value_name = "N", value_parser = positive())]
    depth: Option<usize>,
    /// When memories and long commands get names such as σ1 and C1
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    names: Names,
    /// Never cut out a subtree as a named part
    #[arg(long, hide_short_help = true)]
    no_parts: bool,
    /// Never set premises in several rows
    #[arg(long, hide_short_help = true)]
    no_stack: bool,
    /// Hide premises that are axioms
    #[arg(long, hide_short_help = true)]
    no_axioms: bool,
    /// Hide side conditions
    #[arg(long, hide_short_help = true)]
    no_conditions: bool,
    /// Elide a derivation with more judgments than this
    #[arg(long, value_name = "N", value_parser = positive(), default_value_t = Options::default().max_judgments, hide_short_help = true)]
    max_judgments: usize,
    #[command(flatten)]
    page: Page,
}

/// A format that is drawn, with everything that the flags say about it.
pub struct Canvas {
    format: reports::Format,
    options: Options,
    title: Option<String>,
}

impl Page {
    /// `None` if the destination's format is not a drawing.
    pub fn canvas(&self, destination: &Destination, files: Files) -> Result<Option<Canvas>, Failure> {
        let format = match destination.format()? {
            Format::Tree => reports::Format::Tree,
            Format::Html => reports::Format::Html,
            Format::Svg => reports::Format::Svg,
            Format::Latex => reports::Format::Latex,
            Format::Typst => reports::Format::Typst,
            _ => return Ok(None),
        };
        let mut options = Options::default();
        let bare = if format == reports::Format::Html { PIXEL } else { 1.0 };
        let points = |Length(number, unit)| number * unit.unwrap_or(bare);
        match (format, self.width) {
            (reports::Format::Tree, None) => {
                options.columns = terminal::columns(destination.output.as_deref()).unwrap_or(options.columns)
            }
            (reports::Format::Tree, Some(Length(columns, None))) if COLUMNS.contains(&columns) => {
                options.columns = columns as usize
            }
            (reports::Format::Tree, Some(_)) => {
                let failure = Failure::new("the width of a tree in the terminal is from 1 to 100,000 columns");
                return Err(failure.with_hint("write --width 80, or choose another format with -f"));
            }
            _ => (options.width, options.height) = (self.width.map(points), self.height.map(points)),
        }
        options.paper = self.paper.map(Into::into);
        options.landscape = self.landscape;
        options.font_size = self.font_size;
        options.labels = self.labels.into();
        options.package = self.package.into();
        options.fragment = self.fragment;
        options.template = self.template.as_deref().map(|path| files.read(path)).transpose()?.map(|file| file.text);
        Ok(Some(Canvas { format, options, title: self.title.clone() }))
    }
}

impl Drawing {
    /// `None` if the destination's format is not a drawing.
    pub fn canvas(&self, destination: &Destination, limits: Limits) -> Result<Option<Canvas>, Failure> {
        let Some(mut canvas) = self.page.canvas(destination, limits.files)? else {
            // An answer key must not be handed out as a worksheet.
            return match self.steps || self.blank.is_some() {
                true => Err(Failure::new("--steps and --blank need a format that is drawn")
                    .with_hint("try -f latex or -f html")),
                false => Ok(None),
            };
        };
        let options = &mut canvas.options;
        options.steps = self.steps;
        options.blank = self.blank.map(Into::into);
        options.rounds = self.rounds;
        options.depth = self.depth;
        options.names = self.names.into();
        options.parts = !self.no_parts;
        options.stack = !self.no_stack;
        options.axioms = !self.no_axioms;
        options.conditions = !self.no_conditions;
        options.max_judgments = self.max_judgments;
        Ok(Some(canvas))
    }
}

impl Canvas {
    pub fn is_worksheet(&self) -> bool {
        self.options.blank.is_some()
    }

    pub fn max_judgments(&self) -> usize {
        self.options.max_judgments
    }

    /// An empty document, with this title unless the user gave one.
    pub fn document<'a>(&self, language: &'a Language, title: &str) -> Document<'a> {
        Document::new(language, self.title.as_deref().unwrap_or(title))
    }

    /// Draws the document, and tells the user of anything that was lost.
    pub fn draw(&self, document: &Document, terms: &mut Terms) -> Result<String, Failure> {
        Ok(told(self.render(document, terms)?))
    }

    /// Draws one figure; `None` if the terminal is too narrow and an outline would show what was asked for.
    pub fn figure(&self, figure: Figure, language: &Language, terms: &mut Terms) -> Result<Option<String>, Failure> {
        let Options { blank, depth, rounds, parts, axioms, .. } = self.options;
        let as_asked =
            self.format == reports::Format::Tree && blank.is_none() && depth.or(rounds).is_none() && parts && axioms;
        let rendered = self.render(self.document(language, "Derivation").figure(figure), terms)?;
        let elided = rendered.notices.iter().any(|notice| matches!(notice, Notice::Elided { .. }));
        let narrow = as_asked && !elided && rendered.notices.contains(&Notice::DoesNotFit);
        Ok((!narrow).then(|| told(rendered)))
    }

    fn render(&self, document: &Document, terms: &mut Terms) -> Result<reports::Rendered, Failure> {
        document.render(terms, self.format, &self.options).map_err(|error| Failure::new(error.to_string()))
    }
}

fn told(rendered: reports::Rendered) -> String {
    for notice in &rendered.notices {
        let hint = match notice {
            Notice::Elided { .. } => "--max-judgments raises the limit; -f outline writes every step",
            Notice::DoesNotFit => "give it a larger --width or --paper, or let it use names, parts and stacking",
            Notice::MissingCharacters(_) => "the formats html, svg and typst can show them",
            _ => "-f outline writes everything",
        };
        tell(&printable(&format!("note: {notice}\n  = hint: {hint}")));
    }
    rendered.text
}
