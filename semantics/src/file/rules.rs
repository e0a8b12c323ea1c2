//! Reads rules and mistakes: a heading, then premises, a bar with any side conditions, and a conclusion.

use super::Source;
use super::declarations::{Declaration, Keyword, first_word, split_at_word};
use crate::language::plain_label;
use crate::rule::MAX_RULES;
use crate::{
    Builtin, Condition, Diagnostic, Mistake, Parser, Rule, RuleId, Schema, Syntax, Term, Terms, View, excerpt, is_blank,
};

const MAX_PREMISES: usize = 64;

/// `rule NAME  weight 3  check only  also A, B`, or `mistake NAME of RULE "message"`.
struct Heading<'a> {
    name: &'a str,
    weight: Option<u32>,
    is_check_only: bool,
    may_overlap: bool,
    other_names: Vec<String>,
    of: Option<&'a str>,
    message: Option<&'a str>,
    body: &'a [&'a str],
}

fn heading<'a>(source: Source, declaration: &'a Declaration<'a>) -> Result<Heading<'a>, Diagnostic> {
    let is_mistake = declaration.keyword == Keyword::Mistake;
    let (name, mut rest) = first_word(declaration.rest);
    if name.is_empty() {
        return Err(source.error(name, "this rule has no name"));
    }
    let mut heading = Heading {
        name,
        weight: None,
        is_check_only: false,
        may_overlap: false,
        other_names: Vec::new(),
        of: None,
        message: None,
        body: &declaration.body,
    };
    loop {
        if is_mistake
            && rest.is_empty()
            && let [message, body @ ..] = heading.body
            && message.starts_with('"')
        {
            (rest, heading.body) = (message, body);
        }
        let (word, after) = first_word(rest);
        let (argument, after_argument) = first_word(after);
        rest = match word {
            "" => break,
            "weight" if !is_mistake => {
                heading.weight = Some(
                    argument
                        .parse()
                        .ok()
                        .filter(|&weight| weight <= 1000)
                        .ok_or_else(|| source.error(argument, "a weight is a whole number from 0 to 1000"))?,
                );
                after_argument
            }
            "check" if argument == "only" => {
                heading.is_check_only = true;
                after_argument
            }
            "may" if !is_mistake && argument == "overlap" => {
                heading.may_overlap = true;
                after_argument
            }
            "also" if !is_mistake => {
                heading.other_names = after
                    .split(',')
                    .map(|name| name.trim_matches(is_blank).to_owned())
                    .filter(|name| !name.is_empty())
                    .collect();
                break;
            }
            "of" if is_mistake => {
                heading.of = Some(argument);
                after_argument
            }
            _ if is_mistake && rest.len() > 1 && rest.starts_with('"') && rest.ends_with('"') => {
                heading.message = Some(&rest[1..rest.len() - 1]);
                break;
            }
            _ => {
                let example = if is_mistake {
                    "mistake Let-Leak of Let \"what to tell the student\""
                } else {
                    "rule Ident  weight 1  check only  also Id, Var"
                };
                return Err(source
                    .error(word, format!("`{}` cannot stand in this heading", excerpt(word)))
                    .with_hint(format!("a name is one word; a full heading is `{example}`")));
            }
        };
    }
    Ok(heading)
}

pub(super) fn read(
    source: Source,
    syntax: &Syntax,
    terms: &mut Terms,
    layers: &[Vec<Declaration>],
) -> Result<(Vec<Rule>, Vec<Mistake>), Diagnostic> {
    let (headings, mistake_headings) = surviving_headings(source, layers)?;
    let mut reader = BodyReader { source, syntax, parser: syntax.parser().for_rules(), terms };
    let mut rules: Vec<Rule> = Vec::new();
    for heading in &headings {
        let mut rule = reader.rule(heading)?;
        // A second form of a rule, for checking only, goes by the first one's labels and weight.
        let first_form = rules.iter().find(|known| known.name == heading.name);
        rule.weight = heading.weight.or(first_form.map(|first| first.weight)).unwrap_or(1);
        rule.other_names =
            first_form.iter().flat_map(|first| &first.other_names).chain(&heading.other_names).cloned().collect();
        (rule.is_check_only, rule.may_overlap) = (heading.is_check_only, heading.may_overlap);
        rules.push(rule);
    }
    let mut mistakes: Vec<Mistake> = Vec::new();
    for heading in &mistake_headings {
        if let Some(first) = mistakes.iter_mut().find(|first| heading.is_check_only && first.rule.name == heading.name)
        {
            first.other_forms.push(reader.rule(heading)?);
            continue;
        }
        let (Some(of), Some(message)) = (heading.of, heading.message) else {
            return Err(source
                .error(heading.name, "a mistake names its rule and has a message")
                .with_hint("write `mistake Let-Leak of Let \"what to tell the student\"`"));
        };
        let of = rules
            .iter()
            .position(|rule| rule.name == of)
            .ok_or_else(|| source.error(of, format!("there is no rule `{}`", excerpt(of))))?;
        mistakes.push(Mistake {
            rule: reader.rule(heading)?,
            of: RuleId::new(of),
            message: with_shown_names(syntax, message),
            other_forms: Vec::new(),
        });
    }
    Ok((rules, mistakes))
}

/// `message` with each `{metavariable}` under the name that the rules now have for it.
fn with_shown_names(syntax: &Syntax, message: &str) -> String {
    let shown = |(number, piece): (usize, &str)| match piece.split_once('}') {
        Some((name, rest)) if number > 0 => format!("{}}}{rest}", syntax.declared.shown_name(name)),
        _ => piece.to_owned(),
    };
    message.split('{').enumerate().map(shown).collect::<Vec<_>>().join("{")
}

/// The rules and the mistakes that are left once each file has replaced and removed what it wants.
fn surviving_headings<'a>(
    source: Source,
    layers: &'a [Vec<Declaration<'a>>],
) -> Result<(Vec<Heading<'a>>, Vec<Heading<'a>>), Diagnostic> {
    let (mut rules, mut mistakes): (Vec<Heading>, Vec<Heading>) = (Vec::new(), Vec::new());
    for layer in layers {
        let mut own_names: Vec<&str> = Vec::new();
        let mut own_mistakes: Vec<Heading> = Vec::new();
        for declaration in layer {
            if declaration.keyword == Keyword::Remove {
                for name in declaration
                    .rest
                    .split(|c| c == ',' || is_blank(c))
                    .filter(|name| !["", "rule", "mistake"].contains(name))
                {
                    let before = rules.len() + mistakes.len();
                    rules.retain(|rule| rule.name != name);
                    mistakes.retain(|mistake| mistake.name != name && mistake.of != Some(name));
                    if rules.len() + mistakes.len() == before {
                        return Err(
                            source.error(name, format!("there is no rule or mistake `{}` to remove", excerpt(name)))
                        );
                    }
                }
            }
            if !matches!(declaration.keyword, Keyword::Rule | Keyword::Mistake) {
                continue;
            }
            let mut new = heading(source, declaration)?;
            if !new.is_check_only && own_names.contains(&new.name) {
                return Err(source
                    .error(new.name, format!("there is already a rule `{}`", excerpt(new.name)))
                    .with_hint("give each rule its own name"));
            }
            if rules.len() + mistakes.len() + own_mistakes.len() >= MAX_RULES {
                return Err(
                    source.error(new.name, format!("a language may have at most {MAX_RULES} rules and mistakes"))
                );
            }
            own_names.push(new.name);
            let replaced = rules.iter().position(|old| old.name == new.name).filter(|_| !new.is_check_only);
            if declaration.keyword == Keyword::Mistake {
                mistakes.retain(|old| old.name != new.name || new.is_check_only);
                // A second form goes when its first form's rule does.
                new.of = new.of.or(own_mistakes
                    .iter()
                    .chain(&mistakes)
                    .find(|first| first.name == new.name)
                    .and_then(|first| first.of));
                own_mistakes.push(new);
            } else if let Some(at) = replaced {
                // What was a mistake under the old rule may be right under the new one.
                mistakes.retain(|old| old.of != Some(new.name));
                new.weight = new.weight.or(rules[at].weight);
                new.other_names.append(&mut rules[at].other_names);
                rules.retain(|old| old.name != new.name);
                rules.insert(at, new);
            } else {
                rules.push(new);
            }
        }
        mistakes.append(&mut own_mistakes);
    }
    Ok((rules, mistakes))
}

/// The guesses. A later one replaces an earlier one of its name.
pub(super) fn guesses(
    source: Source,
    syntax: &Syntax,
    terms: &mut Terms,
    layers: &[Vec<Declaration>],
) -> Result<Vec<Rule>, Diagnostic> {
    let mut reader = BodyReader { source, syntax, parser: syntax.parser().for_rules(), terms };
    let mut guesses: Vec<Rule> = Vec::new();
    for declaration in layers.iter().flatten().filter(|one| one.keyword == Keyword::Guess) {
        let guess = reader.rule(&heading(source, declaration)?)?;
        guesses.retain(|old| old.name != guess.name);
        guesses.push(guess);
    }
    Ok(guesses)
}

pub(super) fn labels(rules: &[Rule]) -> Vec<(String, RuleId)> {
    let of_rule = |(number, rule): (usize, &Rule)| -> Vec<_> {
        rule.other_names.iter().chain([&rule.name]).map(|name| (plain_label(name), RuleId::new(number))).collect()
    };
    let mut labels: Vec<_> = rules.iter().enumerate().flat_map(of_rule).collect();
    labels.sort();
    labels.dedup();
    labels
}

struct BodyReader<'a> {
    source: Source<'a>,
    syntax: &'a Syntax,
    parser: Parser<'a>,
    terms: &'a mut Terms,
}

/// What follows the bar, if `line` starts with one.
fn after_bar(line: &str) -> Option<&str> {
    let rest = line.trim_start_matches(['-', '─', '—', '=', '_']);
    (line[..line.len() - rest.len()].chars().count() >= 3).then(|| rest.trim_start_matches(is_blank))
}

fn starts_conditions(line: &str) -> bool {
    matches!(first_word(line).0, "where" | "provided")
}

/// From the start of `first` to the end of `last`, which are slices of `text`.
fn stretch<'a>(source: Source<'a>, first: &str, last: &str) -> &'a str {
    &source.text[source.span(first).start..source.span(last).end]
}

impl BodyReader<'_> {
    fn rule(&mut self, heading: &Heading) -> Result<Rule, Diagnostic> {
        let source = self.source;
        let bar = heading.body.iter().position(|line| after_bar(line).is_some());
        let (above, below) =
            bar.map_or((&[][..], heading.body), |bar| (&heading.body[..bar], &heading.body[bar + 1..]));
        let mut condition_lines: Vec<&str> =
            bar.and_then(|bar| after_bar(heading.body[bar])).filter(|rest| !rest.is_empty()).into_iter().collect();
        condition_lines.extend(above.iter().chain(below).filter(|line| starts_conditions(line)));
        let below: Vec<&str> = below.iter().copied().filter(|line| !starts_conditions(line)).collect();
        let (Some(first), Some(last)) = (below.first(), below.last()) else {
            return Err(source
                .error(heading.name, "this rule has no conclusion")
                .with_hint("write the premises, a line of dashes, and the conclusion under it"));
        };
        let mut conclusion = stretch(source, first, last);
        if let Some((judgment, _)) = ["where", "provided"]
            .iter()
            .find_map(|word| split_at_word(conclusion, word).filter(|_| !self.syntax.is_keyword(word)))
        {
            condition_lines.push(conclusion[judgment.len()..].trim_start_matches(is_blank));
            conclusion = judgment;
        }
        let conclusion = self.judgment(conclusion).map_err(|error| match bar {
            None if below.len() > 1 => error.with_hint("put a line of dashes between the premises and the conclusion"),
            _ => error,
        })?;
        let mut schema = Schema { premises: Vec::new(), conditions: Vec::new(), conclusion };
        above.iter().filter(|line| !starts_conditions(line)).try_for_each(|line| self.premises(line, &mut schema))?;
        condition_lines.into_iter().try_for_each(|line| self.conditions(line, &mut schema))?;
        if schema.premises.len() > MAX_PREMISES {
            return Err(source.error(heading.name, format!("a rule may have at most {MAX_PREMISES} premises")));
        }
        Rule::new(self.syntax, self.terms, heading.name, source.span(heading.name), schema)
    }

    fn judgment(&mut self, text: &str) -> Result<Term, Diagnostic> {
        self.parser.judgment(self.terms, text).map_err(|error| error.shifted(self.source.span(text).start))
    }

    /// Premises stand two or more spaces apart. A side condition may stand among them.
    fn premises(&mut self, line: &str, schema: &mut Schema) -> Result<(), Diagnostic> {
        let mut chunks = line
            .split("  ")
            .flat_map(|chunk| chunk.split('\t'))
            .map(|chunk| chunk.trim_matches(is_blank))
            .filter(|chunk| !chunk.is_empty());
        while let Some(first) = chunks.next() {
            let mut text = first;
            loop {
                let error = match self.judgment(text) {
                    Ok(premise) => break schema.premises.push(premise),
                    Err(error) => error,
                };
                if let Some(condition) = self
                    .parser
                    .condition(self.terms, text)
                    .ok()
                    .filter(|&term| matches!(self.terms.view(term), View::Call(..)))
                {
                    break self.add_condition(condition, true, schema);
                }
                match chunks.next().filter(|_| error.kind == crate::DiagnosticKind::UnexpectedEnd) {
                    Some(next) => text = stretch(self.source, first, next),
                    None if error.message.contains("the end,") => {
                        return Err(error.with_hint("put two or more spaces between premises"));
                    }
                    None => return Err(error),
                }
            }
        }
        Ok(())
    }

    /// `where A, B  provided C`: commas outside brackets separate the conditions.
    fn conditions(&mut self, line: &str, schema: &mut Schema) -> Result<(), Diagnostic> {
        if !starts_conditions(line) {
            return Err(self
                .source
                .error(line, "only side conditions may follow the bar")
                .with_hint("start them with `where`; the rule's name goes after `rule`"));
        }
        let (shown, silent) = split_at_word(line, "provided").unwrap_or((line, ""));
        for (text, is_shown) in [(first_word(shown).1, true), (silent, false)] {
            let mut depth = 0;
            let is_separator = |c: char| {
                depth += i32::from("([{⟨".contains(c)) - i32::from(")]}⟩".contains(c));
                c == ',' && depth == 0
            };
            for condition in text.split(is_separator).filter(|condition| !condition.trim().is_empty()) {
                let term = self
                    .parser
                    .condition(self.terms, condition)
                    .map_err(|error| error.shifted(self.source.span(condition).start))?;
                self.add_condition(term, is_shown, schema);
            }
        }
        Ok(())
    }

    /// A condition that only builds a map or a term is never shown: the judgments show what it built.
    fn add_condition(&self, term: Term, is_shown: bool, schema: &mut Schema) {
        use Builtin::{Rebind, Remove, Restore, Substitute, Update};
        let builds = |&side: &Term| {
            matches!(self.terms.view(side), View::Call(Rebind | Restore | Remove | Update | Substitute, _))
        };
        let only_builds =
            matches!(self.terms.view(term), View::Call(Builtin::Equal, sides) if sides.iter().any(builds));
        schema.conditions.push(Condition { term, is_shown: is_shown && !only_builds });
    }
}
