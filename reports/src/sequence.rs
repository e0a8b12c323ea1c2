//! A sequence of small steps: one configuration a row, with its rule beside it.

use bigstep_derive::{Report, StepStatus, Verdict};
use bigstep_semantics::{Language, Names, Term, excerpt};

use crate::layout::Block;
use crate::layout::grid::Grid;
use crate::print::{MAX_JUDGMENT, Printer, span};
use crate::text::{Span, Style, Text, clipped, counted, words};
use crate::{Labels, Notice, Options};

/// The room left for an answer on a worksheet, in half ems.
const BLANK_CONFIGURATION: usize = 44;
const BLANK_LABEL: usize = 10;
/// Of one step's errors this many are told, each in so many characters.
const MAX_NOTES: usize = 4;
const MAX_NOTE: usize = 600;

/// Configurations to draw, each after the last.
#[derive(Clone, Debug)]
pub(crate) struct Sequence {
    pub start: Term,
    pub rows: Vec<Row>,
    /// What is known of it, unless it is checked and finished.
    pub caption: Option<String>,
}

/// One step.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub to: Term,
    pub label: String,
    /// What is wrong with it.
    pub notes: Vec<String>,
}

impl Sequence {
    /// A sequence that a person wrote.
    pub fn written(language: &Language, report: &Report, reasons: bool) -> Option<Sequence> {
        let written = report.sequence()?;
        let mut rows = Vec::new();
        for step in &written.steps {
            let rule =
                step.rule.filter(|_| step.status == StepStatus::Right).map(|rule| language.rule(rule).name.clone());
            let label = step.label.as_deref().map(|label| excerpt(label).to_string()).or(rule).unwrap_or_default();
            rows.push(Row { to: step.to, label, notes: Vec::new() });
        }
        let errors = report.errors.iter().map(|error| (error.span, error.line, "is wrong", Some(&error.message)));
        let open = report.open.iter().map(|open| (open.span, open.line, "is open", open.reason.as_ref()));
        for (span, line, state, reason) in errors.chain(open) {
            let at = written.steps.partition_point(|step| step.span.start <= span.start).saturating_sub(1);
            if let Some(row) = rows.get_mut(at).filter(|row| row.notes.len() < MAX_NOTES) {
                let reason = reason.filter(|_| reasons).map(|reason| format!(": {reason}")).unwrap_or_default();
                row.notes.push(clipped(&format!("Line {line} {state}{reason}"), MAX_NOTE));
            }
        }
        let caption = match report.verdict {
            Verdict::Valid => None,
            Verdict::Invalid => Some(format!("Invalid: {}.", counted(report.errors.len() as u64, "error"))),
            _ => Some("Incomplete.".to_owned()),
        };
        Some(Sequence { start: written.start, rows, caption })
    }

    pub fn blocks(&self, printer: &Printer, options: &Options, notices: &mut Vec<Notice>) -> Vec<Block> {
        let language = printer.language;
        let arrow = language.transitions().map(|steps| span(&language.syntax().token_piece(steps.arrow())));
        let arrow = vec![arrow.unwrap_or_else(|| Span::symbol("→"))];
        let print = |term| printer.print(term, &Names::default(), MAX_JUDGMENT);
        let mut rows: Vec<Vec<Text>> = vec![vec![Text::new(), print(self.start)]];
        let (count, most) = (self.rows.len(), options.max_judgments);
        // The start and the end are drawn, and of the steps between them only so many that have notes.
        let mut noted = (0..count).filter(|&number| !self.rows[number].notes.is_empty());
        let notes_end = noted.nth(most).unwrap_or(count);
        let is_drawn = |number: usize| {
            let has_note = number < notes_end && !self.rows[number].notes.is_empty();
            number < most.div_ceil(2) || number + most / 2 >= count || has_note
        };
        let numbers: Vec<usize> = (0..count).collect();
        for run in numbers.chunk_by(|&one, &next| !is_drawn(one) && !is_drawn(next)) {
            if !is_drawn(run[0]) {
                let left_out = format!("{} left out", counted(run.len() as u64, "step"));
                rows.push(vec![vec![Span::symbol("⋮")], words(&left_out, Style::Prose)]);
                continue;
            }
            let Row { to, label, notes } = &self.rows[run[0]];
            let to = if options.blank_results() { vec![Span::blank(BLANK_CONFIGURATION)] } else { print(*to) };
            let label = match options.labels {
                _ if options.blank_labels() => Some(Span::blank(BLANK_LABEL)),
                Labels::Off => None,
                _ => (!label.is_empty()).then(|| Span::new(label, Style::Label)),
            };
            rows.push(vec![arrow.clone(), to, label.into_iter().collect()]);
            rows.extend(notes.iter().map(|note| vec![vec![Span::symbol("↑")], words(note, Style::Prose)]));
        }
        let drawn = (0..count).filter(|&number| is_drawn(number)).count();
        notices.extend((drawn < count).then_some(Notice::Elided { judgments: count as u64, drawn: drawn as u64 }));
        notices.extend(printer.shortened.get().then_some(Notice::TermsShortened));
        let caption = self.caption.iter().map(|caption| Block::Paragraph(words(caption, Style::Prose)));
        caption.chain([Block::Grid(Grid { has_headings: false, rows })]).collect()
    }
}
