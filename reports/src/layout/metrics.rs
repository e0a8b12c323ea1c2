//! How large things come out in one format at one type size.

use unicode_width::UnicodeWidthStr;

use super::page::{MAX_LENGTH, Page};
use crate::options::MIN_FONT_SIZE;
use crate::output::latex;
use crate::text::{Span, Style, fonts, typeset};
use crate::{Format, Labels, Options, Package};

/// Lengths are in ems, or in cells for the terminal.
#[derive(Clone, Debug)]
pub(crate) struct Metrics {
    pub format: Format,
    /// In points.
    pub font_size: f32,
    /// What a part may fill.
    pub width: f32,
    pub height: f32,
    /// No part is larger either way, whatever the options.
    pub limit: f32,
    /// Between premises, between rows of them, and between a bar and its label.
    pub gap: f32,
    pub row_gap: f32,
    pub label_gap: f32,
    /// The height of a line of text, and of a bar with its margins.
    pub line: f32,
    pub bar: f32,
    /// Of a wrapped line.
    pub indent: f32,
    pub labels_left: bool,
    /// Whether a bar spans whole subtrees, rather than their conclusions.
    pub boxed: bool,
    pub max_depth: usize,
    pub max_in_row: usize,
    pub parts: bool,
    pub stack: bool,
    /// How much wider than our fonts the format's own may be.
    stretch: f32,
    /// What the format adds beside each inference.
    padding: f32,
}

/// The size of rule names, in points.
pub(crate) fn label_size(font_size: f32) -> f32 {
    (0.8 * font_size).max(MIN_FONT_SIZE)
}

impl Metrics {
    pub fn new(format: Format, options: &Options, page: &Page, font_size: f32) -> Self {
        let typeset = Self {
            format,
            font_size,
            width: page.width / font_size,
            height: page.height / font_size,
            limit: MAX_LENGTH / font_size,
            gap: 1.5,
            row_gap: 0.6,
            label_gap: 0.3,
            line: if options.blank.is_some() { 1.6 } else { 1.2 },
            bar: 0.4,
            indent: 1.0,
            labels_left: options.labels == Labels::Left,
            boxed: false,
            max_depth: 64,
            max_in_row: usize::MAX,
            parts: options.parts,
            stack: options.stack,
            stretch: 1.0,
            padding: 0.0,
        };
        match format {
            Format::Tree => Self {
                width: options.columns as f32,
                height: f32::INFINITY,
                gap: 3.0,
                row_gap: 0.0,
                label_gap: 1.0,
                line: 1.0,
                bar: 1.0,
                indent: 0.0,
                // Rows would not read back.
                stack: false,
                ..typeset
            },
            Format::Html => Self { boxed: true, line: typeset.line + 0.2, stretch: 1.03, ..typeset },
            Format::Svg => typeset,
            Format::Typst => Self { stretch: 1.03, ..typeset },
            Format::Latex => {
                // TeX's fonts are cut wider at small sizes.
                let stretch = 1.01 + 0.032 * (10.0 - font_size.floor()).max(0.0);
                let tex = Self { bar: 0.65, stretch, ..typeset };
                match options.package {
                    Package::Ebproof => tex,
                    Package::Bussproofs => Self { max_in_row: 5, ..tex },
                    // Each level takes several of TeX's 255 groups.
                    Package::Mathpartir => Self { boxed: true, max_depth: 16, padding: 0.36, ..tex },
                }
            }
        }
    }

    pub fn is_terminal(&self) -> bool {
        self.format == Format::Tree
    }

    /// The size of rule names against that of judgments.
    pub fn label_scale(&self) -> f32 {
        if self.is_terminal() { 1.0 } else { label_size(self.font_size) / self.font_size }
    }

    /// Half a length, in whole cells for the terminal.
    pub fn half(&self, length: f32) -> f32 {
        if self.is_terminal() { (length / 2.0).floor() } else { length / 2.0 }
    }

    pub fn span_width(&self, span: &Span) -> f32 {
        if self.is_terminal() {
            let backticks = if span.style == Style::Quoted { 2 } else { 0 };
            return (span.text.width() + backticks) as f32;
        }
        let mut width: f32 = typeset::runs(span).iter().map(fonts::run_width).sum();
        if self.format == Format::Latex {
            width += latex::text::extra_width(span);
        }
        width * self.stretch
    }

    pub fn space_before(&self, span: &Span) -> f32 {
        match span.space_before {
            false => 0.0,
            true if self.is_terminal() => 1.0,
            true => fonts::space(span) * self.stretch,
        }
    }

    pub fn text_width(&self, text: &[Span]) -> f32 {
        let spaces: f32 = text.iter().skip(1).map(|span| self.space_before(span)).sum();
        spaces + text.iter().map(|span| self.span_width(span)).sum::<f32>()
    }

    /// The room that an inference takes beside its bar.
    pub fn label_width(&self, label: Option<&Vec<Span>>) -> f32 {
        self.padding + label.map_or(0.0, |label| self.label_gap + self.text_width(label) * self.label_scale())
    }
}
