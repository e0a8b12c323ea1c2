//! Give the shift/reduce trace: the words `shift` and `reduce`, dotted forms, or both.

use super::{Check, Ruling, without_comments};
use crate::findings::{MAX_STATES, shift_reduce_trace};
use crate::forest::Forest;
use crate::scan::scan;
use crate::tree::{Parsed, Step};
use crate::{GrammarError, GrammarFile, Parse, ParseOptions, ShiftReduceAction, ShiftReduceStep, Table};

const MAX_TREES: usize = 200;
const MAX_TOKENS: usize = 100;
const DOTS: [char; 5] = ['●', '•', '·', '∙', '⚫'];

#[derive(Debug)]
pub(super) struct Trace {
    file: GrammarFile,
    pub input: String,
    /// Every right answer, with the steps behind it.
    traces: Vec<(Vec<ShiftReduceStep>, Vec<Step>)>,
}

/// One step as a student wrote it.
struct Claim<'a> {
    action: ShiftReduceAction,
    /// What follows the word: a token, a production or its number.
    detail: &'a str,
    /// A dotted form on the same line, before or after the step.
    form: Option<&'a str>,
}

impl Trace {
    pub fn new(mut file: GrammarFile, input: &str) -> Result<Self, GrammarError> {
        file.grammar.set_only_start(file.start());
        let parse = Parse::new(&file, input, &ParseOptions::default())?;
        if let Some(rejection) = parse.rejection {
            return Err(GrammarError::new(format!(
                "the input is not a sentence of the grammar: {}",
                rejection.message
            )));
        }
        if parse.tokens.len() > MAX_TOKENS || parse.count.to_u64().is_none_or(|count| count > MAX_TREES as u64) {
            return Err(GrammarError::new(format!(
                "the input may have at most {MAX_TOKENS} tokens and {MAX_TREES} trees"
            )));
        }
        let table = Table::lalr1(&file.grammar, MAX_STATES)?;
        let terminals: Vec<_> = scan(&file, input)?.tokens.iter().map(|token| token.terminal).collect();
        let trees = Forest::parse(&file.grammar, &table, file.start(), &terminals)?.ok();
        let mut runs = trees.map_or(Ok(Vec::new()), |trees| trees.first(MAX_TREES))?;
        runs.sort_unstable();
        let trace = |run: Vec<Step>| {
            let parsed = Parsed {
                texts: parse.tokens.iter().map(|token| token.text.as_str()).collect(),
                ..Parsed::new(&file, run)
            };
            (shift_reduce_trace(&table, file.start(), &parsed, &terminals, true), parsed.steps)
        };
        let traces = runs.into_iter().map(trace).collect();
        Ok(Trace { file, input: input.trim().to_owned(), traces })
    }

    pub fn model_answer(&self) -> String {
        let line =
            |step: &ShiftReduceStep| format!("{} {}", step.action.name(), step.detail).trim_end().to_owned() + "\n";
        self.traces.iter().take(1).flat_map(|trace| &trace.0).map(line).collect()
    }

    /// The credit is the share of the steps that are right before the first that is wrong.
    pub fn judge(&self, answer: &str) -> Ruling {
        let answer = without_comments(&self.file, answer);
        let mut claims: Vec<Claim> = answer.lines().flat_map(claims).collect();
        claims.pop_if(|last| last.action == ShiftReduceAction::Accept);
        let forms: Vec<&str> = answer.lines().filter(|line| line.contains(DOTS)).collect();
        if claims.is_empty() && forms.is_empty() {
            return Ruling::unreadable("expected the steps in order, such as `shift, shift, reduce E -> n`".to_owned());
        }
        let outcomes = self.traces.iter().map(|(trace, steps)| {
            if claims.is_empty() {
                let skips_start = usize::from(!is_form(forms[0], &trace[0]));
                let given = &forms[1 - skips_start..];
                let right = given.iter().zip(&trace[1..]).take_while(|(form, step)| is_form(form, step));
                return (right.count(), given.len(), trace);
            }
            let fits = |&(index, claim): &(usize, &Claim)| {
                index < steps.len() && self.fits(claim, &trace[index..], steps[index])
            };
            (claims.iter().enumerate().take_while(fits).count(), claims.len(), trace)
        });
        let best = outcomes.max_by_key(|&(right, given, trace)| (right == given && right + 1 == trace.len(), right));
        let Some((right, given, trace)) = best else {
            return Ruling::unreadable("the problem has no trace".to_owned());
        };
        let (needed, here) = (trace.len() - 1, &trace[right]);
        let mut checks = Vec::new();
        if right > 0 {
            checks.push(Check::new(&format!("steps 1 to {right}"), right, Ok(String::new())));
        }
        if right < needed.max(given) {
            let step = match here.action {
                ShiftReduceAction::Shift => format!("shift `{}`", here.detail),
                ShiftReduceAction::Reduce => format!("reduce by `{}`", here.detail),
                _ => "accept".to_owned(),
            };
            let fault = if right == given { "the trace stops short: " } else { "" };
            let witness = format!("{fault}at `{}` the parser must {step}", here.form);
            checks.push(Check::new(&format!("step {}", right + 1), needed.max(given) - right, Err(witness)));
        }
        Ruling::new(checks)
    }

    /// Whether a claim is the first step of `trace`.
    fn fits(&self, claim: &Claim, trace: &[ShiftReduceStep], step: Step) -> bool {
        let plain = squeeze(claim.detail);
        let end = |text: &str| text.chars().all(|c| ",;.)]|".contains(c));
        let is = |text: &str| {
            plain.trim_start_matches(['(', '[']).strip_prefix(text).or(plain.strip_prefix(text)).is_some_and(end)
        };
        let detail_fits = match step {
            // A number after `shift` may be a state of the student's own table.
            Step::Shift(own) => {
                let word = claim.detail.split_whitespace().next().unwrap_or("").trim_matches(['\'', '"', '`']);
                let named = self.file.terminal(word).or(self.file.terminal(word.trim_end_matches([',', ';'])));
                named.is_none_or(|named| named == own)
                    || matches!(word, "," | ";")
                    || word.parse::<usize>().is_ok_and(|n| n > 1)
            }
            Step::Reduce(_) if plain.contains('→') => {
                let production = squeeze(&trace[0].detail);
                is(&production) || production.strip_suffix('ε').is_some_and(is)
            }
            Step::Reduce(id) => {
                let number = plain.trim_matches(|c| "()[],;.|".contains(c)).parse::<usize>();
                number.is_err() || number == Ok(id.index() + 1)
            }
        };
        let form_fits = claim.form.is_none_or(|form| trace[..2].iter().any(|step| is_form(form, step)));
        claim.action == trace[0].action && detail_fits && form_fits
    }
}

/// Text without spaces, angle brackets or filler words, and with one spelling of each sign.
fn squeeze(text: &str) -> String {
    let is_filler = |word: &&str| {
        ["by", "with", "using", "via", "rule", "production", "prod", ":"].contains(&word.to_lowercase().as_str())
    };
    let mut text: String = text.split_whitespace().skip_while(is_filler).collect();
    for (spelling, meaning) in
        [("::=", "→"), ("-->", "→"), ("->", "→"), ("epsilon", "ε"), ("ϵ", "ε"), ("′", "'"), ("’", "'")]
    {
        text = text.replace(spelling, meaning);
    }
    let mut plain = String::new();
    let mut rest = text.trim_start_matches(':');
    while let Some(first) = rest.chars().next() {
        let name = rest.strip_prefix('<').filter(|inside| inside.starts_with(char::is_alphabetic)).and_then(|inside| {
            let (name, after) = inside.split_at(inside.find(|c: char| !c.is_alphanumeric() && !"_-'".contains(c))?);
            Some((name, after.strip_prefix('>')?))
        });
        let (part, after) = name.unwrap_or(rest.split_at(first.len_utf8()));
        plain.push_str(part);
        rest = after;
    }
    plain.replace(DOTS, "●").replace('`', "")
}

fn is_form(written: &str, step: &ShiftReduceStep) -> bool {
    let first_word = written.split_whitespace().next().unwrap_or("");
    // A table's step number may stand apart without any mark.
    let is_number = first_word.parse::<usize>().is_ok();
    let unnumbered = written
        .trim_start()
        .strip_prefix(first_word)
        .filter(|rest| is_number && (rest.starts_with("  ") || rest.starts_with('\t')));
    [Some(written), unnumbered].into_iter().flatten().any(|text| is_decorated(&squeeze(text), &squeeze(&step.form)))
}

fn is_decorated(written: &str, wanted: &str) -> bool {
    let decoration = |text: &str| text.chars().all(|c| "=>⇒→|,;:$".contains(c));
    let numbered = |text: &str| {
        let after = text.trim_start_matches(|c: char| c.is_ascii_digit());
        after.len() < text.len() && after.strip_prefix(['.', ')', ':', '|']).is_some_and(decoration)
    };
    let (before, after) = written.split_once(wanted).unwrap_or(("?", ""));
    (decoration(before) || numbered(before)) && decoration(after)
}

/// The steps of one line.
fn claims(line: &str) -> Vec<Claim<'_>> {
    let mut words: Vec<(usize, usize, ShiftReduceAction)> = Vec::new();
    let is_code = |word: &str| word.len() < 5 && word.trim_end_matches(|c: char| c.is_ascii_digit()).len() == 1;
    let is_word = |c: char| c.is_alphanumeric();
    let only_codes = line
        .split(|c| !is_word(c))
        .all(|w| w.is_empty() || w.starts_with("acc") || is_code(w) && w.starts_with(['s', 'r', 'S', 'R']));
    let mut at = 0;
    for part in line.split_inclusive(|c| !is_word(c)) {
        let word = part.trim_end_matches(|c| !is_word(c)).to_ascii_lowercase();
        let action = match word.as_str() {
            "shift" => Some((5, ShiftReduceAction::Shift)),
            "reduce" => Some((6, ShiftReduceAction::Reduce)),
            "accept" | "acc" => Some((word.len(), ShiftReduceAction::Accept)),
            code if only_codes && !line.contains(DOTS) && !code.is_empty() => {
                Some((1, if code.starts_with('s') { ShiftReduceAction::Shift } else { ShiftReduceAction::Reduce }))
            }
            _ => None,
        };
        words.extend(action.map(|(length, action)| (at, at + length, action)));
        at += part.len();
    }
    let claim = |(index, &(start, end, action)): (usize, &(usize, usize, ShiftReduceAction))| {
        let after = &line[end..words.get(index + 1).map_or(line.len(), |next| next.0)];
        // Later columns of a table are not part of the action.
        let cut = ["\t", " | ", "   "].iter().filter_map(|gap| after.trim_start().find(gap)).min();
        let (detail, later) = after.trim_start().split_at(cut.unwrap_or(after.trim_start().len()));
        let before = (index == 0).then(|| &line[..start]);
        let form = [before, Some(detail), Some(later)].into_iter().flatten().find(|text| text.contains(DOTS));
        Claim { action, detail: if detail.contains(DOTS) { "" } else { detail }, form }
    };
    words.iter().enumerate().map(claim).collect()
}
