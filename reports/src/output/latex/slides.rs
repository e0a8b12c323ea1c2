//! Beamer frames: what goes on each, and the order in which a reveal shows them.

use std::collections::{HashMap, VecDeque};

use crate::layout::flow::{Item, table_line};
use crate::layout::metrics::Metrics;
use crate::output::put;

/// Between items on a slide, in ems.
const GAP: f32 = 1.5;

/// The slides of one frame on which things appear.
#[derive(Default)]
pub(super) struct Reveal {
    pub last: usize,
    /// The first slide that shows each abbreviation.
    pub names: HashMap<String, usize>,
    /// The slide on which each part is cited, in order.
    pub citations: VecDeque<usize>,
}

/// Leaves a frame where it cites a part, and returns to it once that part is worked out.
#[derive(Default)]
pub(super) struct Lecture {
    /// Each frame that is waiting: its label, and its slides. It has shown its first citation.
    waiting: Vec<(usize, Reveal)>,
}

impl Lecture {
    /// What follows `\begin{frame}`.
    pub fn frame_options(label: usize, reveal: &Reveal) -> String {
        reveal.citations.front().map(|slide| format!("<1-{slide}>[label=bs{label}]")).unwrap_or_default()
    }

    /// What follows a part's last frame. The next frame is then the next part that is cited.
    pub fn after_part(&mut self, label: usize, reveal: Reveal, out: &mut String) {
        if !reveal.citations.is_empty() {
            return self.waiting.push((label, reveal));
        }
        while let Some((label, reveal)) = self.waiting.last_mut() {
            let shown = reveal.citations.pop_front().unwrap_or(reveal.last);
            let next = reveal.citations.front().copied();
            let until = next.unwrap_or(reveal.last);
            if until > shown {
                put!(out, "\n\\againframe<{}-{until}>{{bs{label}}}", shown + 1);
            }
            if next.is_some() {
                return;
            }
            self.waiting.pop();
        }
    }
}

/// The items of each frame. Tables are split where they would run off a slide.
pub(super) fn frames(items: Vec<(Item, Metrics)>) -> Vec<Vec<(Item, Metrics)>> {
    let mut deck = Deck::default();
    for (item, metrics) in items {
        let Item::Table(mut lines) = item else {
            deck.add(item, metrics);
            continue;
        };
        while !lines.is_empty() {
            let fitting = |used: f32| ((metrics.height - used - GAP) / table_line(&metrics)) as usize;
            let count = Some(fitting(deck.used)).filter(|&count| count > 0).unwrap_or(fitting(0.0));
            deck.add(Item::Table(lines.drain(..count.clamp(1, lines.len())).collect()), metrics.clone());
        }
    }
    deck.frames
}

#[derive(Default)]
struct Deck<'a> {
    frames: Vec<Vec<(Item<'a>, Metrics)>>,
    /// The height of what is on the last frame.
    used: f32,
}

impl<'a> Deck<'a> {
    /// A heading begins a frame, and only a legend follows a part on its frame.
    fn add(&mut self, item: Item<'a>, metrics: Metrics) {
        let height = item.height(&metrics) + GAP;
        let joins = |frame: &Vec<(Item, Metrics)>| match item {
            Item::Heading(_) => false,
            Item::Table(_) => true,
            Item::Part(1.., _) => false,
            _ => !frame.iter().any(|(item, _)| matches!(item, Item::Part(..))),
        };
        match self.frames.last_mut() {
            Some(frame) if joins(frame) && self.used + height <= metrics.height + 0.01 => frame.push((item, metrics)),
            _ => {
                self.frames.push(vec![(item, metrics)]);
                self.used = 0.0;
            }
        }
        self.used += height;
    }
}
