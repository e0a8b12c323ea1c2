//! Fits a draft to the page, from the leaves down, by cutting out parts and stacking premises.

use std::rc::Rc;

use super::metrics::Metrics;
use super::{Draft, Node, Role, Tree};
use crate::text::Span;

/// Allows for rounding in sums of widths.
const SLACK: f32 = 0.001;

/// The parts in reading order: the root's, then each part before those that it cites.
pub(crate) fn fit(draft: &Draft, metrics: &Metrics) -> Vec<Tree> {
    let mut fitter = Fitter { metrics, parts: Vec::new(), most_parts: draft.nodes.len() };
    let mut trees: Vec<Option<Tree>> = Vec::with_capacity(draft.nodes.len());
    for ((node, premises), width) in draft.nodes.iter().zip(widths(draft, metrics)) {
        let premises = premises.iter().filter_map(|&index| trees[index].take()).collect();
        let tree = fitter.infer(node, premises, width);
        trees.push(Some(tree));
    }
    trees.pop().flatten().map_or_else(Vec::new, |root| fitter.number(root))
}

/// Whether the tree is within the page.
pub(crate) fn fits(tree: &Tree, metrics: &Metrics) -> bool {
    tree.frame.width <= metrics.width + SLACK && tree.frame.height <= metrics.height + SLACK
}

/// The width that each node may take. One that cannot become a part leaves room for labels below.
fn widths(draft: &Draft, metrics: &Metrics) -> Vec<f32> {
    let note_width = if metrics.is_terminal() { 36.0 } else { 17.0 };
    let mut widths = vec![metrics.width; draft.nodes.len()];
    for (index, (node, premises)) in draft.nodes.iter().enumerate().rev() {
        for &premise in premises {
            let above = &draft.nodes[premise].0;
            if !(metrics.parts && above.role == Role::Judgment && above.bar) {
                let left = widths[index] - metrics.label_width(node.label.as_ref());
                widths[premise] = left.max(metrics.width / 2.0);
            }
            if above.role == Role::Note {
                widths[premise] = widths[premise].min(note_width);
            }
        }
    }
    widths
}

struct Fitter<'a> {
    metrics: &'a Metrics,
    /// In the order in which they were cut, which is what references hold until they are numbered.
    parts: Vec<Option<Tree>>,
    most_parts: usize,
}

impl Fitter<'_> {
    /// Sets premises over a node, trying each device in turn until it fits.
    fn infer(&mut self, node: &Rc<Node>, premises: Vec<Tree>, width: f32) -> Tree {
        let metrics = self.metrics;
        let mut tree = Tree::leaf(node.clone(), width, metrics);
        if premises.is_empty() {
            return tree;
        }
        tree.rows = vec![premises];
        tree.arrange(metrics);
        let narrow = |tree: &Tree| tree.frame.width <= width + SLACK;
        let wide = |tree: &Tree| tree.frame.width;

        while !narrow(&tree) {
            if let Some(narrowed) = self.narrowed(&tree, width) {
                tree = narrowed;
            } else if !(metrics.parts && self.cut(&mut tree, is_subtree, wide)) {
                self.shorten_citations(&mut tree, width);
                break;
            }
        }
        if (!narrow(&tree) && metrics.stack) || tree.rows[0].len() > metrics.max_in_row {
            self.stack(&mut tree, width);
        }
        // An axiom makes a poor part: in a terminal the outline is better.
        let room = width - tree.frame.label_width;
        let too_wide = |premise: &Tree| is_inference(premise) && (!metrics.stack || premise.frame.width > room);
        while !narrow(&tree) && metrics.parts && !metrics.is_terminal() {
            if !self.cut(&mut tree, too_wide, wide) {
                break;
            }
            self.shorten_citations(&mut tree, width);
        }

        // A part's name may need a line above it, and its legend starts on the same page.
        let height = if metrics.parts { metrics.height - 3.5 * metrics.line } else { metrics.limit };
        while tree.frame.height > height && self.cut(&mut tree, is_subtree, |t| t.frame.height) {}
        while tree.frame.width > metrics.limit && self.cut(&mut tree, is_subtree, wide) {}
        let deep = |tree: &Tree| tree.frame.depth as f32;
        while tree.frame.depth > metrics.max_depth && self.cut(&mut tree, is_subtree, deep) {}
        // A citation can be wider than its subtree looked from below.
        if !narrow(&tree) && metrics.parts {
            self.shorten_citations(&mut tree, width);
        }
        tree
    }

    /// The tree with lowered side conditions or bare citations, if that fits: either is better than one more part.
    fn narrowed(&self, tree: &Tree, width: f32) -> Option<Tree> {
        let cites = tree.premises().any(is_citation);
        let ways = [(1, false), (usize::MAX, false), (0, true), (usize::MAX, true)];
        let allowed = |&(levels, bare): &(usize, bool)| (self.metrics.stack || levels == 0) && (cites || !bare);
        ways.into_iter().filter(allowed).find_map(|(levels, bare)| {
            let mut tree = tree.clone();
            self.lower_conditions(&mut tree, levels);
            if bare {
                self.shorten_citations(&mut tree, width);
            }
            let frame = &tree.frame;
            (frame.width <= width + SLACK && frame.depth <= self.metrics.max_depth).then_some(tree)
        })
    }

    /// On so many `levels`, moves what has no bar to a row under the other premises, where that is narrower.
    fn lower_conditions(&self, tree: &mut Tree, levels: usize) {
        let Some(levels) = levels.checked_sub(1) else { return };
        tree.rows.iter_mut().flatten().for_each(|premise| self.lower_conditions(premise, levels));
        tree.arrange(self.metrics);
        let width = tree.frame.width;
        let [row] = tree.rows.as_mut_slice() else { return };
        let aside = |tree: &&Tree| matches!(tree.node.role, Role::Condition | Role::Note);
        let kept = row.len() - row.iter().rev().take_while(aside).count();
        if kept == 0 || kept == row.len() {
            return;
        }
        let lowered = row.split_off(kept);
        tree.rows.push(lowered);
        tree.arrange(self.metrics);
        if tree.frame.width > width - self.metrics.gap {
            tree.rows = vec![tree.rows.drain(..).flatten().collect()];
            tree.arrange(self.metrics);
        }
    }

    /// Fills rows with premises, in order.
    fn stack(&self, tree: &mut Tree, width: f32) {
        let room = width - tree.frame.label_width;
        let mut rows: Vec<Vec<Tree>> = Vec::new();
        let mut used = 0.0;
        for premise in tree.rows.drain(..).flatten() {
            used += self.metrics.gap + premise.frame.width;
            match rows.last_mut() {
                Some(row) if used <= room && row.len() < self.metrics.max_in_row => {
                    row.push(premise);
                }
                _ => {
                    used = premise.frame.width;
                    rows.push(vec![premise]);
                }
            }
        }
        tree.rows = rows;
        tree.arrange(self.metrics);
    }

    /// Makes a part of the largest premise that is `eligible`; false if there is none.
    fn cut(&mut self, tree: &mut Tree, eligible: impl Fn(&Tree) -> bool, size: impl Fn(&Tree) -> f32) -> bool {
        let candidates = tree.rows.iter_mut().flatten().filter(|premise| eligible(premise));
        let Some(premise) = candidates.max_by(|a, b| size(a).total_cmp(&size(b))) else {
            return false;
        };
        let citation = self.citation(premise);
        self.parts.push(Some(std::mem::replace(premise, citation)));
        tree.arrange(self.metrics);
        true
    }

    /// The next part's name over its conclusion; in a terminal, the name alone.
    fn citation(&self, part: &Tree) -> Tree {
        // Numbers come later, so leave room for the largest.
        let name = self.reference(self.parts.len(), self.most_parts);
        if self.metrics.is_terminal() || part.node.role != Role::Judgment {
            return name;
        }
        let node =
            Node { step: part.node.step, mark: part.node.mark, ..Node::new(Role::Judgment, part.node.text.clone()) };
        let mut citation = Tree::leaf(Rc::new(node), f32::INFINITY, self.metrics);
        if citation.frame.width > self.metrics.width * 0.8 {
            return name;
        }
        citation.rows = vec![vec![name]];
        citation.arrange(self.metrics);
        citation
    }

    fn reference(&self, part: usize, shown: usize) -> Tree {
        let node = Node::new(Role::Reference(part), vec![Span::part(shown)]);
        Tree::leaf(Rc::new(node), f32::INFINITY, self.metrics)
    }

    /// Leaves only the names of cited parts, widest first, until the tree fits.
    fn shorten_citations(&self, tree: &mut Tree, width: f32) {
        while tree.frame.width > width + SLACK {
            let citations = tree.rows.iter_mut().flatten().filter(|tree| is_citation(tree));
            let Some(widest) = citations.max_by(|a, b| a.frame.width.total_cmp(&b.frame.width)) else {
                return;
            };
            *widest = widest.rows.remove(0).remove(0);
            tree.arrange(self.metrics);
        }
    }

    fn number(mut self, root: Tree) -> Vec<Tree> {
        let mut numbers = vec![0; self.parts.len()];
        let mut ordered = Vec::new();
        let mut pending = vec![(None, root)];
        while let Some((index, tree)) = pending.pop() {
            if let Some(index) = index {
                numbers[index] = ordered.len();
            }
            let mut cited = Vec::new();
            tree.visit(&mut |tree| {
                if let Role::Reference(index) = tree.node.role {
                    cited.extend(self.parts[index].take().map(|part| (Some(index), part)));
                }
            });
            pending.extend(cited.into_iter().rev());
            ordered.push(tree);
        }
        if ordered.len() > 1 {
            ordered.iter_mut().for_each(|tree| self.renumber(tree, &numbers));
        }
        ordered
    }

    fn renumber(&self, tree: &mut Tree, numbers: &[usize]) {
        if let Role::Reference(index) = tree.node.role {
            *tree = self.reference(numbers[index], numbers[index]);
        }
        tree.rows.iter_mut().flatten().for_each(|premise| self.renumber(premise, numbers));
        tree.arrange(self.metrics);
    }
}

fn is_citation(tree: &Tree) -> bool {
    let cites = |premise: &Tree| matches!(premise.node.role, Role::Reference(_));
    tree.node.role == Role::Judgment && !tree.node.bar && tree.premises().next().is_some_and(cites)
}

fn is_inference(tree: &Tree) -> bool {
    tree.node.role == Role::Judgment && (tree.node.bar || is_subtree(tree))
}

/// Whether cutting it out would take away more than a citation puts back.
fn is_subtree(tree: &Tree) -> bool {
    tree.node.role == Role::Judgment && !tree.rows.is_empty() && !is_citation(tree)
}
