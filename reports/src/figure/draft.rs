//! Prints the chosen steps as a draft: judgments, labels, side conditions, notes and blanks.

use bigstep_derive::StepId;
use bigstep_semantics::{Names, Printable, Slot, SortKind, Term};
use rustc_hash::FxHashMap;

use super::select::{Omitted, Selection, Shown};
use super::source::{Filled, Source};
use super::{Figure, Mark};
use crate::layout::metrics::Metrics;
use crate::layout::{Definition, Detail, Draft, Node, Role, Tree};
use crate::print::{MAX_DEFINITION, MAX_JUDGMENT, Printer};
use crate::text::{Span, Style, Text, append, clipped, counted, words};
use crate::{Format, Labels, Options, sheet};

/// Longer notes, unreadable lines and written labels are cut short, at so many characters.
const MAX_NOTE: usize = 600;
const MAX_LABEL: usize = 30;
/// Of one step's changes to a memory, notes and written conditions, this many are drawn.
const MAX_CHANGES: usize = 20;
const MAX_NOTES: usize = 4;
const MAX_CONDITIONS: usize = 64;

pub(super) struct Drafter<'a> {
    pub figure: &'a Figure<'a>,
    pub source: Source<'a>,
    pub printer: &'a Printer<'a>,
    pub selection: &'a Selection,
    pub filled: &'a FxHashMap<StepId, Filled>,
    pub options: &'a Options,
    pub metrics: &'a Metrics,
}

impl Drafter<'_> {
    /// The root says what is proved, so it goes without abbreviations if it fits on a line.
    pub fn spelled_root(&self, huge_numbers: &Names) -> Option<Text> {
        let root = self.selection.shown[0].step;
        let text = self.judgment(root, huge_numbers);
        let width = self.metrics.text_width(&text) + self.metrics.label_width(self.label(root).as_ref());
        (!self.printer.shortened.take() && width <= self.metrics.width).then_some(text)
    }

    pub fn draft(&self, names: &Names, spelled_root: Option<&Text>) -> Draft {
        let shown = &self.selection.shown;
        let mut draft = Draft::default();
        let mut indexes = vec![0; shown.len()];
        for (position, shown) in shown.iter().enumerate().rev() {
            let premises = shown.premises.iter().map(|&premise| indexes[premise]).collect();
            let spelled = spelled_root.filter(|_| position == 0).cloned();
            let text = spelled.unwrap_or_else(|| self.judgment(shown.step, names));
            indexes[position] = self.add_step(shown, text, premises, names, &mut draft);
        }
        draft
    }

    /// Room to write in. It depends on the sort alone, so that no blank gives its answer away.
    fn result_blank(&self, step: StepId) -> Span {
        let syntax = self.source.language.syntax();
        let form = self.source.derivation.judgment(step).map(|judgment| syntax.constructor(judgment.form));
        let mut results = form.iter().flat_map(|form| &form.slots).filter(|slot| !slot.given);
        let compound =
            |slot: &Slot| matches!(syntax.sort(slot.sort).kind, SortKind::Map { .. } | SortKind::Constructed(_));
        self.blank(if results.any(compound) { 26 } else { 6 })
    }

    fn blank(&self, half_ems: usize) -> Span {
        let widest = if self.metrics.is_terminal() { self.metrics.width / 4.0 } else { self.metrics.width * 0.7 };
        Span::blank(half_ems.min(widest as usize).max(4))
    }

    fn term(&self, term: Term, names: &Names) -> Text {
        self.printer.print(term, names, self.token_limit())
    }

    /// The more judgments a figure has, the shorter each must be for it to open or compile.
    fn token_limit(&self) -> usize {
        (400 * MAX_JUDGMENT / self.selection.shown.len()).clamp(MAX_JUDGMENT / 5, MAX_JUDGMENT)
    }

    fn add_step(&self, shown: &Shown, text: Text, mut premises: Vec<usize>, names: &Names, draft: &mut Draft) -> usize {
        let step = shown.step;
        let marks = self.figure.marks.get(&step).map_or(&[][..], Vec::as_slice);
        let mut node = Node {
            step: Some(step.index()),
            mark: marks.iter().map(|(mark, _)| *mark).min(),
            ..Node::new(Role::Judgment, text)
        };
        if let Some(omitted) = shown.omitted {
            let what = match omitted {
                Omitted::Rounds(count) => counted(count, "more round"),
                Omitted::Judgments(count) => counted(count, "judgment"),
            };
            let mut text = vec![Span::symbol("⋮")];
            append(&mut text, words(&what, Style::Prose));
            premises = vec![draft.push(Node::new(Role::Ellipsis, text), premises)];
        } else if !self.is_goal(step) {
            node.bar = true;
            node.label = self.label(step);
            let conditions =
                self.figure.conditions.get(&step).or(self.filled.get(&step).map(|filled| &filled.conditions));
            for &condition in conditions.into_iter().flatten().filter(|_| self.options.conditions).take(MAX_CONDITIONS)
            {
                let text =
                    if self.options.blank_results() { vec![self.blank(14)] } else { self.term(condition, names) };
                premises.push(draft.push(Node::new(Role::Condition, text), Vec::new()));
            }
        }
        for (mark, note) in marks.iter().take(MAX_NOTES) {
            let node = Node { mark: Some(*mark), ..Node::new(Role::Note, note_text(*mark, note)) };
            premises.push(draft.push(node, Vec::new()));
        }
        draft.push(node, premises)
    }

    /// A goal has no bar.
    fn is_goal(&self, step: StepId) -> bool {
        self.figure.goals.contains(&step) || (self.source.is_open(step) && !self.figure.labels.contains_key(&step))
    }

    fn judgment(&self, step: StepId, names: &Names) -> Text {
        if let (None, Some(written)) = (self.source.derivation.judgment(step), self.figure.texts.get(&step))
            && !matches!(written.trim(), "" | "?")
        {
            return words(&clipped(written, MAX_NOTE), Style::Quoted);
        }
        let find_results = self.options.steps || self.options.blank_results() || self.metrics.format == Format::Html;
        let text = self.source.judgment(step, self.printer, names, self.token_limit(), find_results);
        if !self.options.blank_results() {
            return text;
        }
        let blanked = |stretch: &[Span]| match stretch[0] {
            Span { result: true, space_before, .. } => vec![Span { space_before, ..self.result_blank(step) }],
            _ => stretch.to_vec(),
        };
        text.chunk_by(|a, b| a.result == b.result).flat_map(blanked).collect()
    }

    fn label(&self, step: StepId) -> Option<Text> {
        match self.options.labels {
            Labels::Off => None,
            _ if self.options.blank_labels() => Some(vec![self.blank(12)]),
            _ => {
                let written = self.figure.labels.get(&step).map(|label| clipped(label, MAX_LABEL));
                let rule = self.source.derivation.step(step).rule.map(|rule| self.source.language.rule(rule));
                let name = written.as_deref().or(rule.map(|rule| rule.name.as_str()))?;
                Some(vec![Span::new(name, Style::Label)])
            }
        }
    }

    pub fn definition(&self, term: Term, names: &Names) -> Definition {
        // The legend as a whole has a limit too.
        let limit = (10 * MAX_DEFINITION / names.len()).clamp(MAX_JUDGMENT / 4, MAX_DEFINITION);
        let name = vec![Span::new(&names[&term], Style::Name)];
        Definition { name, sign: "=", body: self.printer.print(Printable::Definition(term), names, limit) }
    }

    /// What a reader can ask about each step, and the rules that the answers show.
    pub fn details(&self, names: &Names) -> (FxHashMap<usize, Detail>, Vec<Tree>) {
        let mut rules = Vec::new();
        let mut details = FxHashMap::default();
        for shown in self.selection.shown.iter().filter(|shown| shown.omitted.is_none() && !self.is_goal(shown.step)) {
            let rule = self.source.derivation.step(shown.step).rule.map(|rule| {
                rules.iter().position(|&known| known == rule).unwrap_or_else(|| {
                    rules.push(rule);
                    rules.len() - 1
                })
            });
            let value = |&(name, term): &(Term, Term)| Definition {
                name: self.term(name, names),
                sign: "=",
                body: self.term(term, names),
            };
            let values = self.filled.get(&shown.step).iter().flat_map(|filled| &filled.values).map(value).collect();
            let changes = self.changes(shown.step, names);
            if rule.is_some() || !changes.is_empty() {
                details.insert(shown.step.index(), Detail { rule, values, changes });
            }
        }
        let draw = |id| {
            let rule = self.source.language.rule(id);
            sheet::rule(self.printer, rule, Some(vec![Span::new(&rule.name, Style::Label)]), self.metrics)
        };
        (details, rules.into_iter().filter_map(draw).collect())
    }

    /// A sentence for each key at which a step's resulting map differs from the one given to it.
    fn changes(&self, step: StepId, names: &Names) -> Vec<Text> {
        let terms = self.source.terms;
        let map = |wanted: bool| {
            let mut arguments = self.source.arguments(step);
            arguments.find(|&(term, result)| result == wanted && terms.is_map(term)).map(|(term, _)| term)
        };
        let (Some(before), Some(after)) = (map(false), map(true)) else { return Vec::new() };
        let keys = terms.differing_keys(before, after);
        let value = |map, key| match terms.lookup(map, key) {
            Some(value) => self.term(value, names),
            None => words("unset", Style::Prose),
        };
        let sentence = |&key: &Term| {
            let mut text = self.term(key, names);
            for (lead, map) in [("was", before), ("and is now", after)] {
                append(&mut text, words(lead, Style::Prose));
                append(&mut text, value(map, key));
            }
            text
        };
        let mut changes: Vec<_> = keys.iter().take(MAX_CHANGES).map(sentence).collect();
        match keys.len() {
            0 => changes.push(words("Nothing.", Style::Prose)),
            count if count > MAX_CHANGES => {
                changes.push(words(&format!("and {} more", count - MAX_CHANGES), Style::Prose));
            }
            _ => {}
        }
        changes
    }
}

/// A note begins with a sign, for readers who cannot see its colour.
fn note_text(mark: Mark, note: &str) -> Text {
    let mut text = match mark {
        Mark::Wrong => vec![Span { latex: Some(r"\times".to_owned()), ..Span::symbol("✗") }],
        Mark::Right => vec![Span::symbol("✓")],
        Mark::Open | Mark::Remark => vec![Span { latex: Some(r"\triangleright".to_owned()), ..Span::symbol("▸") }],
    };
    append(&mut text, words(&clipped(note, MAX_NOTE), Style::Prose));
    text
}
