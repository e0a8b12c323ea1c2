//! An outline exactly as [`outline`](crate::outline) prints it, read in one pass.
//!
//! Only programs write very long derivations, and in this form. So it is tried first, without the lists
//! of lines and items that guessing at a form needs. It has no errors to give: a text that departs from
//! the form, or that the kernel then refuses, is read again as any other is.

use std::borrow::Cow;

use bigstep_semantics::{Judgment, Language, Parser, RuleId, Span, Term, Terms, is_blank};
use memchr::{memchr, memchr_iter, memmem, memrchr};
use rustc_hash::FxHashMap;

use super::definitions::Definitions;
use super::vocabulary::{Vocabulary, trim};
use super::{Variables, sheet};
use crate::{Derivation, Inference, Judge, StepId, StepStatus, WrittenCondition, WrittenStep};

const BY: &str = "  by ";
const SEE: &str = "  see ";
const INDENT: usize = 2;

/// The start of a line.
#[derive(Clone, Copy)]
struct Cursor {
    at: usize,
    line: usize,
}

#[derive(Clone, Copy)]
enum Part {
    /// Where its root's judgment starts.
    Unread(Cursor),
    Begun,
    Read(StepId),
}

/// A step whose premises are being read.
struct Open<'t> {
    judgment: Term,
    written: WrittenStep,
    /// That of its premises.
    indent: usize,
    /// Where its premises start in [`Printed::premises`].
    premises_at: usize,
    /// For the root of a part: its name, and the line after the one that cited it.
    part: Option<(&'t str, Cursor)>,
}

struct Printed<'t> {
    vocabulary: &'t Vocabulary<'t>,
    parser: Parser<'t>,
    terms: &'t mut Terms,
    text: &'t str,
    cursor: Cursor,
    /// The lines that are not blank and have not been read.
    unread_lines: usize,
    parts: FxHashMap<&'t str, Part>,
    open: Vec<Open<'t>>,
    premises: Vec<StepId>,
    /// The rules by their own names; `None` for a name that several have.
    rules: FxHashMap<&'t str, Option<RuleId>>,
    judge: Judge<'t>,
    derivation: Derivation,
    /// By step.
    judgments: Vec<Term>,
    steps: Vec<WrittenStep>,
}

/// The derivation, unchecked, and what is written of each step, if all of `text` is in the printed form.
pub(super) fn read(
    vocabulary: &Vocabulary,
    terms: &mut Terms,
    text: &str,
    variables: &Variables,
) -> Option<(Derivation, Vec<WrittenStep>)> {
    let language = vocabulary.language;
    let first_label = memmem::find(text.as_bytes(), BY.as_bytes())?;
    let legend = &text[..memrchr(b'\n', &text.as_bytes()[..first_label]).map_or(0, |end| end + 1)];
    if !(legend.is_empty() || legend.ends_with("\n\n"))
        || matches!(sheet::without_comments(language.syntax(), text), Cow::Owned(_))
    {
        return None;
    }
    let mut lines = sheet::lines(legend);
    let definitions = Definitions::in_text(vocabulary, terms, legend, &lines, variables);
    sheet::drop_leading(&mut lines, legend, &definitions.spans);
    if !(lines.is_empty() && definitions.errors.is_empty() && definitions.open.is_empty()) {
        return None;
    }
    let cursor = Cursor { at: legend.len(), line: 1 + memchr_iter(b'\n', legend.as_bytes()).count() };
    let (parts, unread_lines) = survey(text, cursor)?;
    let (open, premises, derivation, judgments) = Default::default();
    let printed = Printed {
        vocabulary,
        parser: language.parser().with_abbreviations(&definitions.abbreviations),
        terms,
        text,
        cursor,
        unread_lines,
        parts,
        open,
        premises,
        rules: rules_by_name(language),
        judge: Judge::new(language),
        derivation,
        judgments,
        steps: Vec::with_capacity(unread_lines),
    };
    printed.read()
}

/// The parts from `start` on, each after a blank line, and how many lines are not blank.
fn survey(text: &str, start: Cursor) -> Option<(FxHashMap<&str, Part>, usize)> {
    let (mut parts, mut cursor, mut blank_lines) = (FxHashMap::default(), start, 0);
    let work = text.trim_end_matches('\n').as_bytes();
    while let Some(gap) = memmem::find(work.get(cursor.at..)?, b"\n\n") {
        let at = cursor.at + gap + 2;
        cursor = Cursor { at, line: cursor.line + memchr_iter(b'\n', &work[cursor.at..at]).count() };
        let digits = text[at..].strip_prefix('D')?.bytes().take_while(u8::is_ascii_digit).count();
        let (name, rest) = text[at..].split_at(1 + digits);
        let root = Cursor { at: text.len() - rest.strip_prefix(": ")?.len(), ..cursor };
        parts.insert(name, Part::Unread(root)).is_none().then_some(())?;
        blank_lines += 1;
    }
    let last_line = cursor.line + memchr_iter(b'\n', &work[cursor.at..]).count();
    Some((parts, last_line + 1 - start.line - blank_lines))
}

fn rules_by_name(language: &Language) -> FxHashMap<&str, Option<RuleId>> {
    let mut rules = FxHashMap::default();
    for id in language.rule_ids() {
        rules.entry(language.rule(id).name.as_str()).and_modify(|rule| *rule = None).or_insert(Some(id));
    }
    rules
}

impl<'t> Printed<'t> {
    fn read(mut self) -> Option<(Derivation, Vec<WrittenStep>)> {
        self.read_line(0, None)?;
        while let Some(step) = self.open.last() {
            let indent = self.text.as_bytes()[self.cursor.at..].iter().take_while(|&&byte| byte == b' ').count();
            match indent.cmp(&step.indent) {
                std::cmp::Ordering::Less => self.close()?,
                std::cmp::Ordering::Equal => self.read_line(indent, None)?,
                std::cmp::Ordering::Greater => return None,
            }
        }
        (self.unread_lines == 0).then_some((self.derivation, self.steps))
    }

    /// Reads a step, a citation or a side condition. The root of a `part` must be a step.
    fn read_line(&mut self, indent: usize, part: Option<(&'t str, Cursor)>) -> Option<()> {
        let (rest, line) = (&self.text[self.cursor.at + indent..], self.cursor.line);
        let own = &rest[..memchr(b'\n', rest.as_bytes()).unwrap_or(rest.len())];
        self.cursor = Cursor { at: self.text.len().min(Span::of(own, self.text).end + 1), line: line + 1 };
        self.unread_lines = self.unread_lines.checked_sub(1).filter(|_| !own.starts_with(is_blank))?;
        let (head, last_word) = own.split_at(memrchr(b' ', own.as_bytes())? + 1);
        if let Some(body) = head.strip_suffix(BY).map(trim) {
            let judgment = self.parser.try_judgment(self.terms, body).ok()?;
            let (span, label) = (Span::of(body, self.text), Some(self.vocabulary.rule_name(last_word)?));
            let written = WrittenStep { line, span, label, conditions: Vec::new(), status: StepStatus::Right };
            self.open.push(Open { judgment, written, indent: indent + INDENT, premises_at: self.premises.len(), part });
        } else if indent == 0 {
            return None;
        } else if let Some(body) = head.strip_suffix(SEE) {
            let claimed = self.parser.try_judgment(self.terms, body).ok()?;
            (self.cite(last_word)? == claimed).then_some(())?;
        } else {
            let (span, term) = (Span::of(trim(own), self.text), self.parser.condition(self.terms, own).ok()?);
            let conditions = &mut self.open.last_mut()?.written.conditions;
            conditions.reserve_exact(1);
            conditions.push(WrittenCondition { line, span, term });
        }
        Some(())
    }

    /// Makes a part the next premise, turning to its lines if they are unread, and gives what it concludes.
    fn cite(&mut self, name: &'t str) -> Option<Term> {
        match *self.parts.get(name)? {
            Part::Read(root) => {
                self.premises.push(root);
                Some(self.judgments[root.index()])
            }
            Part::Unread(root) => {
                self.parts.insert(name, Part::Begun);
                let back = std::mem::replace(&mut self.cursor, root);
                self.read_line(0, Some((name, back)))?;
                Some(self.open.last()?.judgment)
            }
            Part::Begun => None,
        }
    }

    fn close(&mut self) -> Option<()> {
        let Open { judgment, written, premises_at, part, .. } = self.open.pop()?;
        let (label, premises) = (written.label.as_deref(), &self.premises[premises_at..]);
        let rule = self.rules.get(label?)?.or_else(|| {
            let premises: Vec<Term> = premises.iter().map(|premise| self.judgments[premise.index()]).collect();
            let ruling = self.judge.step(self.terms, &Inference::new(judgment, &premises).with_label(label));
            ruling.rule.filter(|_| ruling.status == StepStatus::Right)
        });
        let id = self.derivation.push(Judgment::of(self.terms, judgment), rule, premises);
        let printed = crate::side_conditions(self.vocabulary.language, self.terms, &self.derivation, id);
        written.conditions.iter().map(|condition| condition.term).eq(printed).then_some(())?;
        if let Some((name, back)) = part {
            self.parts.insert(name, Part::Read(id));
            self.cursor = back;
        }
        self.premises.truncate(premises_at);
        self.premises.push(id);
        self.judgments.push(judgment);
        self.steps.push(written);
        Some(())
    }
}
