//! Which line is a premise of which: by references, by numbers or by indentation.
//!
//! Where the signs allow several trees, the one with the fewest wrong steps is taken.

use bigstep_semantics::Term;
use rustc_hash::FxHashMap;

use super::error;
use super::item::{Body, Draft, Item, joined};
use super::link::resolve_references;
use super::reader::Reader;
use super::sheet::width;
use crate::{ErrorKind, Inference, Judge};

/// How far above a side condition its step is looked for, if its place does not tell.
const MAX_CLIMB: usize = 32;

/// Where an item stands on its line.
pub(super) struct Place<'t> {
    pub margin: &'t str,
    /// The line up to the item's body, with any bullet or number.
    pub before_body: &'t str,
    /// It is the root of a named part.
    pub starts_part: bool,
}

/// One way to read the structure.
struct Reading {
    /// "read by ...", for messages.
    how: String,
    /// By item. A side condition without one is placed later.
    parents: Vec<Option<usize>>,
    is_by_dots: bool,
    /// It is taken only where it does better than every other.
    is_last_resort: bool,
}

pub(super) fn arrange(reader: &mut Reader, draft: &mut Draft, places: &[Place]) {
    settle_numbered_labels(&mut draft.items);
    let has_references = draft.items.iter().flat_map(|item| &item.note.references).any(|name| !reader.is_part(name));
    resolve_references(draft);
    let mut is_referenced = vec![false; places.len()];
    draft.items.iter().flat_map(|item| &item.children).for_each(|&child| is_referenced[child] = true);

    let mut distinct: Vec<Reading> = Vec::new();
    for mut reading in readings(&draft.items, places, has_references) {
        reading
            .parents
            .iter_mut()
            .zip(&is_referenced)
            .filter(|(_, is_it)| **is_it)
            .for_each(|(parent, _)| *parent = None);
        if distinct.iter().all(|known| known.parents != reading.parents) {
            distinct.push(reading);
        }
    }
    let reading = if distinct.len() > 1 { choose(reader, draft, distinct, &is_referenced) } else { distinct.remove(0) };
    for (child, parent) in in_order(&draft.items, &reading) {
        draft.items[parent].children.push(child);
    }
    let is_loose = |&at: &usize| !is_referenced[at] && reading.parents[at].is_none();
    let loose: Vec<usize> = (0..places.len()).filter(is_loose).filter(|&at| !draft.items[at].body.is_step()).collect();
    place_conditions(reader, &mut draft.items, &reading.parents, &loose);
    if !has_references {
        doubt_depths(reader, draft, places);
    }
}

/// `by While 2` names a rule, unless lines are numbered one by one and line 2 came before.
fn settle_numbered_labels(items: &mut [Item]) {
    if !items.iter().any(|item| item.note.may_be_one_label) {
        return;
    }
    let mut numbers = FxHashMap::default();
    let mut numbered = items.iter().enumerate().filter_map(|(at, item)| Some((item.number.clone()?, at)));
    let are_line_numbers = numbered.all(|(number, at)| !number.contains('.') && numbers.insert(number, at).is_none());
    let is_root_first =
        items.first().is_some_and(|first| first.note.may_be_one_label || !first.note.references.is_empty());
    let others_refer = items.iter().any(|item| !item.note.may_be_one_label && !item.note.references.is_empty());
    let is_last = |at: usize, count: usize| at + 1 == count;
    let count = items.len();
    for (at, item) in items.iter_mut().enumerate().filter(|(_, item)| item.note.may_be_one_label) {
        let line = numbers.get(item.note.references[0].as_str()).filter(|_| are_line_numbers);
        if !line.is_some_and(|&line| others_refer || (line < at && !is_root_first && is_last(at, count))) {
            let number = item.note.references.remove(0);
            item.note.label = joined(item.note.label.take(), " ", Some(number.into()));
        }
    }
}

/// The readings that the signs allow, the likeliest first.
fn readings(items: &[Item], places: &[Place], has_references: bool) -> Vec<Reading> {
    let reading = |how: &str, parents| Reading { how: how.into(), parents, is_by_dots: false, is_last_resort: false };
    let mut readings = Vec::new();
    readings.extend(has_references.then(|| reading("its references", vec![None; items.len()])));
    let numbers = || items.iter().filter_map(|item| item.number.as_deref());
    let has_dots = numbers().any(|number| number.contains('.'));
    if !has_dots && numbers().next().is_some() && !has_references {
        let depth = |at: usize| items[at].number.as_ref()?.parse::<usize>().ok().map(|depth| depth.saturating_add(1));
        readings.push(reading("its numbers as depths", by_levels(items, places, depth)));
    }
    if numbers().next().is_some() {
        readings.push(Reading { is_by_dots: true, ..reading("its dotted numbers", by_dots(items, places)) });
    }
    // Dotted numbers leave no doubt, whatever the indentation.
    if has_dots {
        return readings;
    }
    let has_prefixes = places.iter().any(|place| !place.starts_part && place.before_body.len() > place.margin.len());
    let has_tabs = places.iter().any(|place| place.before_body.contains('\t'));
    for &tab in &[8, 4, 2][..if has_tabs { 3 } else { 1 }] {
        let how = |what: &str| if has_tabs { format!("{what}, with a tab as {tab} spaces") } else { what.into() };
        let margin = |at: usize| Some(width(places[at].margin, tab));
        readings.push(reading(&how("its indentation"), by_levels(items, places, margin)));
        if has_prefixes {
            let column = |at: usize| {
                Some(width(if places[at].starts_part { places[at].margin } else { places[at].before_body }, tab))
            };
            readings.push(reading(&how("where its judgments start"), by_levels(items, places, column)));
        }
    }
    let last_resorts = by_conclusions_last(items, places).into_iter().chain(by_evened_levels(items, places));
    readings.extend(last_resorts.map(|parents| Reading { is_last_resort: true, ..reading("a guess", parents) }));
    readings
}

/// For a stray or missing space: margins rounded down, and rounded up, to the usual width of one level.
fn by_evened_levels(items: &[Item], places: &[Place]) -> Vec<Vec<Option<usize>>> {
    let margins: Vec<usize> = places.iter().map(|place| width(place.margin, 8)).collect();
    let mut counts = [0_usize; 9];
    for pair in margins.windows(2) {
        counts.get_mut(pair[0].abs_diff(pair[1])).into_iter().for_each(|count| *count += 1);
    }
    let least = margins.iter().copied().min().unwrap_or(0);
    let unit = (2..counts.len()).rev().max_by_key(|&unit| counts[unit]).unwrap_or(2);
    // Few lines depart from it, or else there is no usual width.
    let uneven = margins.iter().filter(|&&margin| !(margin - least).is_multiple_of(unit)).count();
    if uneven == 0 || 3 * uneven > margins.len() {
        return Vec::new();
    }
    [0, unit - 1].map(|slack| by_levels(items, places, |at| Some((margins[at] - least + slack) / unit))).into()
}

/// Premises stand above their conclusion and further in, as on paper. Only a text that ends further out than it starts is so.
fn by_conclusions_last(items: &[Item], places: &[Place]) -> Option<Vec<Option<usize>>> {
    let level = |at: usize| width(places[at].margin, 8);
    let last = (0..items.len()).rfind(|&at| items[at].body.is_step())?;
    if level(0) <= level(last) || places.iter().any(|place| place.starts_part) {
        return None;
    }
    let (mut parents, mut open) = (vec![None; items.len()], Vec::new());
    for at in (0..=last).rev() {
        let kept = open.partition_point(|&outer| level(outer) < level(at));
        parents[at] = open[..kept].last().copied();
        if items[at].body.is_step() {
            open.truncate(kept);
            open.push(at);
        }
    }
    Some(parents)
}

/// Each item belongs to the nearest step before it with a lower level. A step without one is a root.
fn by_levels(items: &[Item], places: &[Place], level: impl Fn(usize) -> Option<usize>) -> Vec<Option<usize>> {
    let mut open: Vec<(usize, usize)> = Vec::new();
    let parent = |at: usize| {
        let is_step = items[at].body.is_step();
        let level = if is_step { level(at).unwrap_or(0) } else { level(at)? };
        let kept = if places[at].starts_part { 0 } else { open.partition_point(|&(outer, _)| outer < level) };
        let parent = open[..kept].last().map(|&(_, parent)| parent);
        if is_step {
            open.truncate(kept);
            open.push((level, at));
        }
        parent
    };
    (0..items.len()).map(parent).collect()
}

/// `1.2.1` belongs to `1.2`. Lines without numbers go by their indentation.
fn by_dots(items: &[Item], places: &[Place]) -> Vec<Option<usize>> {
    let mut parents = by_levels(items, places, |at| Some(width(places[at].margin, 8)));
    let mut start = 0;
    for part in places.chunk_by(|_, next| !next.starts_part) {
        let range = start..start + part.len();
        let number = |at: usize| items[at].number.as_deref();
        let steps = || range.clone().filter(|&at| items[at].body.is_step());
        // A number that is given twice means the latest line before; one not given yet, the first after.
        let mut lines: FxHashMap<&str, usize> = steps().rev().filter_map(|at| Some((number(at)?, at))).collect();
        let root = steps().next().filter(|&at| matches!(number(at), None | Some("0")));
        for at in range.clone() {
            match number(at) {
                None if items[at].body.is_step() => {}
                None => parents[at] = None,
                Some(own) => {
                    let outer = own.rsplit_once('.').map(|(outer, _)| lines.get(outer).copied());
                    parents[at] = outer
                        .unwrap_or(root)
                        .or(root.filter(|_| own.matches('.').count() == 1))
                        .filter(|&parent| parent != at && !places[at].starts_part);
                    if items[at].body.is_step() {
                        lines.insert(own, at);
                    }
                }
            }
        }
        start = range.end;
    }
    parents
}

/// Each child with its parent, in the order of their lines or else of their dotted numbers.
fn in_order(items: &[Item], reading: &Reading) -> Vec<(usize, usize)> {
    let mut pairs: Vec<(usize, usize)> =
        reading.parents.iter().enumerate().filter_map(|(child, parent)| Some((child, (*parent)?))).collect();
    let last_number = |child: usize| items[child].number.as_ref()?.rsplit('.').next()?.parse::<u64>().ok();
    if reading.is_by_dots && pairs.iter().all(|&(child, _)| last_number(child).is_some()) {
        pairs.sort_by_cached_key(|&(child, _)| last_number(child));
    }
    pairs
}

fn premises_of(items: &[Item], children: impl Iterator<Item = usize>) -> Vec<Term> {
    children.map(|child| items[child].body).filter(|body| body.is_step()).map(Body::term).collect()
}

fn follows(reader: &mut Reader, judge: &mut Judge, item: &Item, premises: &[Term]) -> bool {
    let step = Inference { is_unfinished: item.note.is_unfinished, ..Inference::new(item.body.term(), premises) };
    item.note.cites.is_some() && premises.is_empty()
        || step.conclusion == Term::HOLE
        || judge.follows(reader.terms, &step)
}

/// The reading with the fewest wrong steps and stray lines. If two are as bad as each other, that is said.
fn choose(reader: &mut Reader, draft: &mut Draft, mut readings: Vec<Reading>, is_referenced: &[bool]) -> Reading {
    let items = &draft.items;
    let mut judge = Judge::new(reader.language);
    let mut faults = Vec::new();
    for reading in &readings {
        let mut children: Vec<Vec<usize>> = items.iter().map(|item| item.children.to_vec()).collect();
        in_order(items, reading).into_iter().for_each(|(child, parent)| children[parent].push(child));
        let steps = || (0..items.len()).filter(|&at| items[at].body.is_step());
        let roots =
            steps().filter(|&at| reading.parents[at].is_none() && !is_referenced[at] && items[at].name.is_none());
        let is_wrong =
            |&at: &usize| !follows(reader, &mut judge, &items[at], &premises_of(items, children[at].iter().copied()));
        faults.push(roots.count().saturating_sub(1) + steps().filter(is_wrong).count());
        if faults.last() == Some(&0) {
            break;
        }
    }
    let fewest = faults.iter().copied().min().unwrap_or(0);
    let mut best = (0..faults.len()).filter(|&at| faults[at] == fewest);
    let chosen = best.next().unwrap_or(0);
    // Two readings of one tree in which only a root differs are no real doubt.
    let differs = |other: usize| {
        let pairs = readings[chosen].parents.iter().zip(&readings[other].parents).enumerate();
        let mut moved = pairs
            .filter(|&(at, (one, other))| items[at].body.is_step() && one != other && one.is_some() && other.is_some());
        moved.next().map(|(at, (one, two))| {
            (at, other, [one, two].map(|parent| items[parent.unwrap_or(at)].span.line(reader.text)))
        })
    };
    if let Some((at, other, [one, two])) = best.filter(|&other| !readings[other].is_last_resort).find_map(differs) {
        let message = format!(
            "this line can be read in two ways: by {} it is a premise of line {one}, and by {} of line {two}",
            readings[chosen].how, readings[other].how
        );
        let hint = "the first was taken; indent with spaces only, and let numbers and indentation agree";
        draft.errors.push(error(ErrorKind::Ambiguous, items[at].span, message, hint));
    }
    readings.swap_remove(chosen)
}

/// Lines numbered 1, 2, 3 with nothing else to go by were read as a chain. Says so if that went badly.
fn doubt_depths(reader: &mut Reader, draft: &mut Draft, places: &[Place]) {
    let items = &draft.items;
    let counts_up =
        items.iter().zip(1..).all(|(item, number)| item.number.as_ref().is_some_and(|own| own.parse() == Ok(number)));
    if items.len() < 3 || !counts_up || places.iter().any(|place| place.margin != places[0].margin) {
        return;
    }
    let mut judge = Judge::new(reader.language);
    let is_wrong =
        |item: &&Item| !follows(reader, &mut judge, item, &premises_of(items, item.children.iter().copied()));
    if items.iter().filter(is_wrong).count() > 2 {
        let message = "these numbers can be read in two ways: as depths, which was done, or as the numbers of lines";
        let hint = "if they number the lines, say which lines each step rests on: `3. ... by Rule 1, 2`";
        draft.errors.push(error(ErrorKind::Ambiguous, items[0].span, message, hint));
    }
}

/// Gives each side condition whose place does not tell to the nearest step that can use it.
fn place_conditions(reader: &mut Reader, items: &mut [Item], parents: &[Option<usize>], loose: &[usize]) {
    let mut judge = Judge::new(reader.language);
    for &at in loose {
        let Body::Condition(condition) = items[at].body else { continue };
        let is_step = |other: &usize| items[*other].body.is_step();
        let before = (at.saturating_sub(MAX_CLIMB)..at).rev().find(is_step);
        let after = (at..items.len()).take(MAX_CLIMB).find(is_step);
        let near: Vec<usize> =
            std::iter::successors(before, |&step| parents[step]).take(MAX_CLIMB).chain(after).collect();
        let conditions = [condition];
        let mut unfitness = |step: usize| {
            let item = &items[step];
            let premises = premises_of(items, item.children.iter().copied());
            let inference = Inference::new(item.body.term(), &premises).with_conditions(&conditions);
            let ruling = judge.step(reader.terms, &inference);
            let shows_one = ruling
                .rule
                .is_some_and(|rule| reader.language.rule(rule).schema.conditions.iter().any(|one| one.is_shown));
            let has_one = item.children.iter().any(|&child| !items[child].body.is_step());
            match (shows_one && !has_one, ruling.problems.is_empty()) {
                (true, true) => 0,
                (false, true) => 1,
                (true, false) => 2,
                (false, false) => 3,
            }
        };
        let mut best: Option<(u8, usize)> = None;
        for step in near {
            best = best.into_iter().chain([(unfitness(step), step)]).min_by_key(|&(unfitness, _)| unfitness);
            if best.is_some_and(|(unfitness, _)| unfitness == 0) {
                break;
            }
        }
        if let Some((_, step)) = best {
            items[step].children.push(at);
        }
    }
}
