//! Breaks text that is too wide, where a reader would.

use super::metrics::Metrics;
use crate::text::{Span, Style, Text};

/// Lines no wider than `width`, the later ones counted with `indent`.
pub(crate) fn wrap(text: &[Span], width: f32, indent: f32, metrics: &Metrics) -> Vec<Text> {
    let width = width.max(indent + 4.0);
    let spans = split_long_spans(text, width - indent, metrics);
    let costs = break_costs(&spans);
    let mut lines = Vec::new();
    let mut start = 0;
    while start < spans.len() {
        let mut used = if start == 0 { 0.0 } else { indent };
        let mut best = (f32::INFINITY, start + 1);
        let mut end = start;
        while let Some(span) = spans.get(end) {
            if end > start {
                let unused = 1.0 - used / width;
                let cost = costs[end] + 12.0 * unused * unused;
                if cost <= best.0 {
                    best = (cost, end);
                }
                used += metrics.space_before(span);
            }
            used += metrics.span_width(span);
            if used > width && end > start {
                end = best.1;
                break;
            }
            end += 1;
        }
        lines.push(spans[start..end].to_vec());
        start = end;
    }
    lines
}

/// How bad a break before each span is: least outside brackets, and after a separator.
fn break_costs(spans: &[Span]) -> Vec<f32> {
    let mut depth = 0u8;
    let mut previous = "";
    let mut costs = Vec::with_capacity(spans.len());
    for span in spans {
        let place = match (previous, span.style) {
            _ if !span.space_before => 40.0,
            _ if span.is_word() => 0.0,
            (";" | ",", _) => 0.0,
            (_, Style::Symbol) if span.text == "|" => -6.0,
            (_, Style::Keyword) => 2.0,
            (_, Style::Symbol) if depth == 0 && matches!(previous, ")" | "⟩") => 0.0,
            _ => 6.0,
        };
        costs.push(place + 1.5 * f32::from(depth.min(6)));
        if span.style == Style::Symbol {
            match span.text.as_str() {
                "(" | "[" | "{" | "⟨" => depth = depth.saturating_add(1),
                ")" | "]" | "}" | "⟩" => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
        previous = &span.text;
    }
    costs
}

/// A numeral or a name that is wider than a line is continued on the next.
fn split_long_spans(text: &[Span], width: f32, metrics: &Metrics) -> Text {
    let mut spans = Text::with_capacity(text.len());
    for span in text {
        if span.latex.is_some() || metrics.span_width(span) <= width {
            spans.push(span.clone());
            continue;
        }
        let mut piece = Span { text: String::new(), latex: None, ..*span };
        for character in span.text.chars() {
            piece.text.push(character);
            if metrics.span_width(&piece) > width && piece.text.len() > character.len_utf8() {
                piece.text.pop();
                spans.push(piece.clone());
                piece.text = character.to_string();
                piece.space_before = false;
            }
        }
        spans.push(piece);
    }
    spans
}
