//! A document: figures, rule sheets, headings and lines of notation, in any format.

use bigstep_derive::{Checked, Report, Trace};
use bigstep_semantics::{Constructor, Judgment, Language, Term, Terms};

use crate::figure::{self, Figure};
use crate::layout::Block;
use crate::layout::fit::fits;
use crate::layout::grid::Grid;
use crate::layout::metrics::Metrics;
use crate::layout::page::Page;
use crate::output::Job;
use crate::print::Printer;
use crate::sequence::{Row, Sequence};
use crate::text::{Span, Style, Text, append, words};
use crate::{Error, Format, Notice, Options, sheet};

/// What to draw, in order.
pub struct Document<'a> {
    language: &'a Language,
    title: String,
    contents: Vec<Content<'a>>,
}

enum Content<'a> {
    Ready(Block),
    Figure(Figure<'a>),
    Line(Line),
    Table(Vec<Vec<Line>>),
    Sequence(Sequence),
    Rules,
}

/// A line of mathematics, built from left to right with a space between its pieces.
#[derive(Clone, Debug, Default)]
pub struct Line(Vec<Piece>);

#[derive(Clone, Debug)]
enum Piece {
    Text(Text),
    Term(Term),
    Judgment(Constructor, Vec<Term>),
}

impl Line {
    /// An empty line.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a term.
    pub fn term(self, term: Term) -> Self {
        self.add(Piece::Term(term))
    }

    /// Adds a judgment.
    pub fn judgment(self, judgment: Judgment) -> Self {
        self.add(Piece::Judgment(judgment.form, judgment.parts.to_vec()))
    }

    /// Adds a symbol, such as `→`.
    pub fn symbol(self, symbol: &str) -> Self {
        self.add(Piece::Text(vec![Span::symbol(symbol)]))
    }

    /// Adds a piece of mathematics, as text and in LaTeX's math mode. `latex` is not escaped, so it
    /// must never be a user's text.
    pub fn formula(self, text: &str, latex: &str) -> Self {
        self.add(Piece::Text(vec![Span { latex: Some(latex.into()), ..Span::symbol(text) }]))
    }

    /// Adds ordinary words.
    pub fn words(self, text: &str) -> Self {
        self.add(Piece::Text(words(text, Style::Prose)))
    }

    fn add(mut self, piece: Piece) -> Self {
        self.0.push(piece);
        self
    }

    fn print(&self, printer: &Printer) -> Text {
        let mut text = Text::new();
        for piece in &self.0 {
            let more = match piece {
                Piece::Text(more) => more.clone(),
                Piece::Term(term) => printer.line(*term),
                Piece::Judgment(form, parts) => printer.line(Judgment { form: *form, parts }),
            };
            append(&mut text, more);
        }
        text
    }
}

/// A drawn document.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rendered {
    /// The document's source.
    pub text: String,
    /// What its author should know.
    pub notices: Vec<Notice>,
}

impl<'a> Document<'a> {
    /// An empty document. The title is a web page's heading, and elsewhere only metadata.
    pub fn new(language: &'a Language, title: impl Into<String>) -> Self {
        Self { language, title: title.into(), contents: Vec::new() }
    }

    /// Adds a heading.
    pub fn heading(&mut self, text: &str) -> &mut Self {
        self.add(Content::Ready(Block::Heading(words(text, Style::Heading))))
    }

    /// Adds a paragraph. What stands between backticks is set as code.
    pub fn paragraph(&mut self, text: &str) -> &mut Self {
        self.add(Content::Ready(Block::Paragraph(words(text, Style::Prose))))
    }

    /// Adds a line of notation, which is wrapped if it is too wide.
    pub fn line(&mut self, line: Line) -> &mut Self {
        self.add(Content::Line(line))
    }

    /// Adds a table, whose first row and first column name the others.
    pub fn table(&mut self, rows: Vec<Vec<Line>>) -> &mut Self {
        self.add(Content::Table(rows))
    }

    /// Adds a run of small steps, and then the `derivations` of its first steps.
    pub fn trace(&mut self, trace: &Trace, derivations: &'a [Checked]) -> &mut Self {
        let steps = trace.configurations()[1..].iter().zip(trace.rules());
        let rows =
            steps.map(|(&to, &rule)| Row { to, label: self.language.rule(rule).name.clone(), notes: Vec::new() });
        let caption = trace.failure().map(|failure| format!("Unfinished, {failure}."));
        self.add(Content::Sequence(Sequence { start: trace.configurations()[0], rows: rows.collect(), caption }));
        for (number, derivation) in (1..).zip(derivations) {
            self.heading(&format!("Step {number}")).figure(Figure::checked(derivation));
        }
        if (1..trace.rules().len()).contains(&derivations.len()) {
            self.paragraph("The derivations of the other steps are left out.");
        }
        self
    }

    /// Adds the sequence that `report` is about, if any, with its errors marked. `reasons` says why each is one.
    pub fn sequence(&mut self, report: &Report, reasons: bool) -> &mut Self {
        self.contents.extend(Sequence::written(self.language, report, reasons).map(Content::Sequence));
        self
    }

    /// Adds a derivation.
    pub fn figure(&mut self, figure: Figure<'a>) -> &mut Self {
        self.add(Content::Figure(figure))
    }

    /// Adds the language's grammar, precedence and rules.
    pub fn rule_sheet(&mut self) -> &mut Self {
        self.add(Content::Rules)
    }

    fn add(&mut self, content: Content<'a>) -> &mut Self {
        self.contents.push(content);
        self
    }

    /// Fits everything to the page and writes it. Side conditions are built in `terms`.
    pub fn render(&self, terms: &mut Terms, format: Format, options: &Options) -> Result<Rendered, Error> {
        if options.steps && !matches!(format, Format::Latex | Format::Html) {
            return Err(Error::Unsupported { what: "a reveal", formats: "latex or html" });
        }
        if options.template.is_some() && format == Format::Tree {
            return Err(Error::Unsupported { what: "a template", formats: "html, svg, latex or typst" });
        }
        let page = Page::new(format, options)?;
        let mut notices = Vec::new();
        let mut blocks = Vec::new();
        for content in &self.contents {
            match content {
                Content::Ready(block) => blocks.push(block.clone()),
                Content::Figure(figure) => {
                    blocks.push(Block::Figure(figure::compose(
                        figure,
                        self.language,
                        terms,
                        (format, options, &page),
                        &mut notices,
                    )));
                }
                Content::Line(line) => {
                    let printer = Printer::new(self.language, terms);
                    blocks.push(Block::Notation(line.print(&printer)));
                    notices.extend(printer.shortened.get().then_some(Notice::TermsShortened));
                }
                Content::Table(rows) => {
                    let printer = Printer::new(self.language, terms);
                    let rows = rows.iter().map(|row| row.iter().map(|cell| cell.print(&printer)).collect()).collect();
                    blocks.push(Block::Grid(Grid { has_headings: true, rows }));
                    notices.extend(printer.shortened.get().then_some(Notice::TermsShortened));
                }
                Content::Sequence(sequence) => {
                    blocks.extend(sequence.blocks(&Printer::new(self.language, terms), options, &mut notices));
                }
                Content::Rules => {
                    let metrics = Metrics::new(format, options, &page, page.font_size);
                    let sheet = sheet::blocks(&Printer::new(self.language, terms), options, &metrics);
                    let too_large = |block: &Block| matches!(block, Block::Rules(rules) if !rules.iter().all(|rule| fits(rule, &metrics)));
                    notices.extend(sheet.iter().any(too_large).then_some(Notice::DoesNotFit));
                    blocks.extend(sheet);
                }
            }
        }
        let job = Job { title: &self.title, blocks: &blocks, format, options, page };
        let text = job.write(&mut notices)?;
        notices.dedup();
        Ok(Rendered { text, notices })
    }
}
