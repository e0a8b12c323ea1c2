//! Tries the ways to draw a derivation, and keeps the plainest that fits.

use std::collections::BTreeMap;

use bigstep_semantics::{Language, Terms};
use rustc_hash::FxHashMap;

use super::Figure;
use super::draft::Drafter;
use super::names::{Census, Level, Naming};
use super::select::select;
use super::source::{Source, fill};
use crate::layout::fit::{fit, fits};
use crate::layout::metrics::Metrics;
use crate::layout::page::Page;
use crate::layout::{Definition, Fitted, Part, Role, Tree};
use crate::print::Printer;
use crate::text::{Span, Style, Text, counted, words};
use crate::{Format, Names, Notice, Options};

/// No tree of more judgments stays whole without names, so they are not tried without.
const FEW_JUDGMENTS: usize = 24;
/// What is left to a tree on a slide that also holds its legend.
const SLIDE_SHARE: f32 = 0.8;

struct Attempt {
    naming: Naming,
    metrics: Metrics,
    trees: Vec<Tree>,
    effort: Effort,
    /// Whether a judgment had to be cut short.
    shortened: bool,
}

/// What a layout asks of its reader.
#[derive(Default)]
struct Effort {
    overflows: usize,
    parts: usize,
    bare_citations: usize,
    stacks: usize,
    wraps: usize,
}

impl Effort {
    fn of(trees: &[Tree], metrics: &Metrics) -> Self {
        let mut effort = Self { parts: trees.len() - 1, ..Self::default() };
        for tree in trees {
            effort.overflows += usize::from(!fits(tree, metrics));
            tree.visit(&mut |tree| {
                let bare = |premise: &&Tree| matches!(premise.node.role, Role::Reference(_));
                effort.bare_citations += if tree.node.bar { tree.premises().filter(bare).count() } else { 0 };
                effort.stacks += tree.rows.len().saturating_sub(1);
                effort.wraps += if tree.node.role == Role::Note { 0 } else { tree.lines().len() - 1 };
            });
        }
        effort
    }

    fn is_none(&self) -> bool {
        self.overflows + self.parts + self.stacks + self.wraps == 0
    }
}

impl Attempt {
    /// One plain tree wins outright, unless it took names that a wrapped line would have spared.
    fn beats(&self, other: &Self) -> bool {
        (self.effort.is_none() && self.naming.lone_phrases == 0) || self.cost() < other.cost()
    }

    fn cost(&self) -> f32 {
        let Effort { overflows, parts, bare_citations, stacks, wraps } = self.effort;
        let widest = self.trees.iter().map(|tree| tree.frame.width).fold(0.0, f32::max);
        let excess = (widest - self.metrics.width).max(0.0);
        let devices = 4 * parts + 3 * wraps + bare_citations + self.naming.phrases + self.naming.lone_phrases;
        let small = self.naming.terms.len() + 2 * stacks;
        1000.0 * (f32::from(overflows > 0 || self.shortened) + excess) + devices as f32 + 0.3 * small as f32
    }
}

pub(crate) fn compose(
    figure: &Figure,
    language: &Language,
    terms: &mut Terms,
    (format, options, page): (Format, &Options, &Page),
    notices: &mut Vec<Notice>,
) -> Fitted {
    let derivation = figure.derivation;
    let mut fitted = Fitted {
        font_size: page.font_size,
        captions: figure.verdict.iter().map(|text| words(text, Style::Prose)).collect(),
        valid: figure.verdict.is_none(),
        parts: Vec::new(),
        details: FxHashMap::default(),
        rules: Vec::new(),
    };
    let Some(root) = derivation.root() else { return fitted };
    let marked = |step| figure.marks.contains_key(&step);
    let selection = &select(Source { language, terms, derivation }, root, &marked, options);
    let filled = &fill(language, terms, derivation, selection);

    let source = Source { language, terms, derivation };
    let arguments = selection.shown.iter().flat_map(|shown| source.arguments(shown.step));
    let subterms = terms.subterms(&arguments.map(|(term, _)| term).collect::<Vec<_>>());
    let huge = source.huge_numbers(&subterms);
    let (printer, metrics) = (&Printer::new(language, terms), &Metrics::new(format, options, page, page.font_size));
    let drafter = Drafter { figure, source, printer, selection, filled, options, metrics };
    let spelled_root = drafter.spelled_root(&huge);
    let census = Census::new(source, selection, &subterms, &huge, spelled_root.is_none(), !options.blank_results());
    let best = search(&drafter, &census, spelled_root.as_ref(), page);
    let legends = legends(&best, &drafter, page.slides);

    if selection.forced {
        notices.push(Notice::Elided { judgments: selection.judgments, drawn: selection.shown.len() as u64 });
        let size = counted(selection.judgments, "judgment");
        fitted.captions.push(words(&format!("This derivation has {size}, too many to draw in full."), Style::Prose));
    }
    fitted.captions.extend((!options.axioms).then(|| words("Axioms are not shown.", Style::Prose)));
    notices.extend((best.effort.overflows > 0).then_some(Notice::DoesNotFit));
    notices.extend((best.shortened || printer.shortened.get() || !huge.is_empty()).then_some(Notice::TermsShortened));
    if format == Format::Html && options.details && options.blank.is_none() {
        (fitted.details, fitted.rules) = drafter.details(&best.naming.names);
    }
    let parts = best.trees.into_iter().zip(legends).enumerate();
    fitted.parts = parts.map(|(number, (tree, legend))| Part { number, tree, legend }).collect();
    Fitted { font_size: best.metrics.font_size, ..fitted }
}

/// Names more and more freely, and stops at the first tree that is whole.
fn search(drafter: &Drafter, census: &Census, spelled_root: Option<&Text>, page: &Page) -> Attempt {
    let (format, options) = (drafter.metrics.format, drafter.options);
    let levels: &[Level] = match options.names {
        Names::Off => &[Level::Nothing],
        Names::On => &[Level::Long, Level::Most],
        Names::Auto if drafter.selection.shown.len() > FEW_JUDGMENTS && drafter.metrics.width < 200.0 => {
            &[Level::Contexts, Level::Long, Level::Most]
        }
        Names::Auto => &[Level::Nothing, Level::Contexts, Level::Long, Level::Most],
    };
    let may_shrink = options.font_size.is_none() && !matches!(format, Format::Tree | Format::Html);
    let attempt = |level, font_size| {
        let naming = census.naming(level);
        let mut metrics = Metrics::new(format, options, page, font_size);
        if page.slides && options.parts && !naming.terms.is_empty() {
            metrics.height *= SLIDE_SHARE;
        }
        let trees = fit(&drafter.draft(&naming.names, spelled_root), &metrics);
        let shortened = drafter.printer.shortened.take();
        Attempt { effort: Effort::of(&trees, &metrics), naming, metrics, trees, shortened }
    };
    let mut best = attempt(levels[0], page.font_size);
    for (index, &level) in levels.iter().enumerate() {
        // Naming short terms is a last resort.
        let crowded = best.effort.overflows + best.effort.wraps > 0;
        if best.effort.is_none() || (level == Level::Most && !crowded) {
            break;
        }
        let next = (index > 0).then(|| attempt(level, page.font_size));
        let effort = &next.as_ref().unwrap_or(&best).effort;
        if may_shrink && !effort.is_none() && effort.parts <= 2 {
            let smaller = attempt(level, page.font_size - 1.0);
            if smaller.effort.is_none() && smaller.beats(&best) {
                best = smaller;
                break;
            }
        }
        best = match next {
            Some(next) if next.beats(&best) => next,
            _ => best,
        };
    }
    best
}

/// Each name is defined under the first part that needs it; with `repeat`, under each that shows it.
fn legends(attempt: &Attempt, drafter: &Drafter, repeat: bool) -> Vec<Vec<Definition>> {
    let Naming { names, terms, .. } = &attempt.naming;
    let positions: FxHashMap<&str, usize> =
        terms.iter().enumerate().map(|(position, term)| (names[term].as_str(), position)).collect();
    let named = |text: &[Span]| -> Vec<usize> {
        let names = text.iter().filter(|span| span.style == Style::Name);
        names.filter_map(|span| positions.get(span.text.as_str()).copied()).collect()
    };
    let mut defined = vec![false; terms.len()];
    let mut legend = |tree: &Tree| {
        let mut pending = Vec::new();
        tree.visit(&mut |tree| pending.extend(named(&tree.node.text)));
        if repeat {
            pending.iter().for_each(|&position| defined[position] = false);
        }
        let mut entries = BTreeMap::new();
        while let Some(position) = pending.pop() {
            if !std::mem::replace(&mut defined[position], true) {
                let definition = drafter.definition(terms[position], names);
                pending.extend(named(&definition.body));
                let stem = names[&terms[position]].trim_end_matches(|c: char| c.is_ascii_digit());
                entries.insert((stem, position), definition);
            }
        }
        entries.into_values().collect()
    };
    attempt.trees.iter().map(&mut legend).collect()
}
