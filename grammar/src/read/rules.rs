//! Finds the directives of a grammar in course notation, and where each rule starts and ends.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::pieces::{action_at, angle_at, is_word_char, normal_name, quoted_at};
use crate::GrammarError;

/// Production signs, longest first. Those of one kind may be mixed in a file.
const SIGNS: [(&str, Sign); 17] = [
    ("::==", Sign::Bnf),
    ("::=", Sign::Bnf),
    (":: =", Sign::Bnf),
    (": : =", Sign::Bnf),
    ("⩴", Sign::Bnf),
    ("∷=", Sign::Bnf),
    ("-->", Sign::Arrow),
    ("->", Sign::Arrow),
    ("–>", Sign::Arrow),
    ("→", Sign::Arrow),
    ("⟶", Sign::Arrow),
    // The arrow of slide programs' symbol font.
    ("\u{f0e0}", Sign::Arrow),
    ("=>", Sign::DoubleArrow),
    ("⇒", Sign::DoubleArrow),
    (":=", Sign::ColonEquals),
    ("=", Sign::Equals),
    (":", Sign::Colon),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sign {
    Bnf,
    Arrow,
    DoubleArrow,
    ColonEquals,
    Equals,
    Colon,
}

pub(super) struct Rule {
    pub name: String,
    pub head: Range<usize>,
    pub body: Range<usize>,
    starts_line: bool,
}

/// A line such as `%left + -`: its keyword without the `%`, and the rest.
pub(super) struct Directive {
    pub keyword: String,
    pub rest: String,
    pub span: Range<usize>,
}

pub(super) struct Outline {
    /// The text with all but rules blanked out.
    pub text: String,
    pub sign: Sign,
    pub rules: Vec<Rule>,
    pub directives: Vec<Directive>,
}

pub(super) fn outline(text: String, latex: bool) -> Result<Outline, GrammarError> {
    let mut outline = Outline { text, sign: Sign::Arrow, rules: Vec::new(), directives: Vec::new() };
    let (mut at, mut indent) = (0, 0);
    while at < outline.text.len() {
        let end = (outline.text[at..].find('\n')).map_or(outline.text.len(), |n| at + n);
        outline.line(at..end, &mut indent, latex)?;
        at = end + 1;
    }
    if outline.rules.is_empty() {
        return Err(GrammarError::new("the grammar has no rules").with_hint(EXAMPLE));
    }
    outline.end_bodies();
    outline.split_shared_lines();
    outline.drop_terminators();
    Ok(outline)
}

const EXAMPLE: &str = "a rule looks like `E -> E + T | T` or `<exp> ::= <exp> + <term> | <term>`";

fn sign_at(text: &str) -> Option<(usize, Sign)> {
    let sign = SIGNS.iter().find(|sign| text.starts_with(sign.0))?;
    Some((sign.0.len(), sign.1))
}

/// A name and a production sign: the name's length, the length of both, and the sign.
fn head_at(text: &str) -> Option<(usize, usize, Sign)> {
    let name = angle_at(text).map(|(length, _)| length).or_else(|| {
        let goes_on = |(at, c): &(usize, char)| {
            is_word_char(*c)
                || *at > 0 && matches!(c, '\'' | '′' | '’')
                || *c == '-' && text[at + 1..].starts_with(char::is_alphanumeric)
        };
        let (at, last) = text.char_indices().take(200).take_while(goes_on).last()?;
        (text.starts_with(char::is_alphabetic)).then_some(at + last.len_utf8())
    })?;
    let after = text[name..].trim_start_matches(|c: char| c.is_whitespace() && c != '\n');
    let (length, sign) = sign_at(after)?;
    Some((name, text.len() - after.len() + length, sign))
}

/// The length of a list marker such as `3.`, `(3)` or `•` before a rule.
fn marker_length(line: &str) -> usize {
    let rest = line.trim_start_matches(|c: char| c.is_ascii_digit() || "().:[]•-* \t".contains(c));
    let marker = &line[..line.len() - rest.len()];
    match head_at(rest) {
        Some(_) if marker.ends_with([' ', '\t', '.', ')']) => marker.len(),
        _ => 0,
    }
}

/// Where a comment starts in a line of a rule. `#` and `//` can also be terminals.
fn comment_start(line: &str, latex: bool) -> Option<usize> {
    let last_close = line.rfind("*/");
    let last_sign = ["|", "→", "->", "::="].iter().filter_map(|sign| line.rfind(sign)).max();
    let mut at = 0;
    while let Some(first) = line[at..].chars().next() {
        let (before, rest) = (&line[..at], &line[at..]);
        if rest.starts_with("/*") && before.ends_with([' ', '\t']) && last_close > Some(at) {
            return Some(at);
        }
        let after = rest.strip_prefix("# ").or(rest.strip_prefix("// "));
        if let Some(after) = after.filter(|_| before.ends_with([' ', '\t'])) {
            let is_prose = |word: &&str| word.len() > 1 && word.chars().all(char::is_lowercase);
            let prose = after.split([' ', ',', '-']).take(20).filter(is_prose).count();
            let goes_on = last_sign > Some(at);
            let gap = !latex && (before.ends_with("  ") || before.ends_with('\t'));
            if gap && !after.trim().is_empty() || prose > 1 && !goes_on {
                return Some(at);
            }
        }
        at += opaque_length(rest).unwrap_or(first.len_utf8());
    }
    None
}

/// The length of a quoted terminal or of attribute equations, inside which nothing else counts.
fn opaque_length(text: &str) -> Option<usize> {
    quoted_at(text).map(|quoted| quoted.0).or(action_at(text))
}

impl Outline {
    fn blank(&mut self, span: Range<usize>) {
        let old = self.text[span.clone()].bytes();
        let blank: String = old.map(|b| if b == b'\n' { '\n' } else { ' ' }).collect();
        self.text.replace_range(span, &blank);
    }

    fn line(&mut self, mut span: Range<usize>, indent: &mut usize, latex: bool) -> Result<(), GrammarError> {
        let line_start = span.start;
        span.start = span.end - self.text[span.clone()].trim_start().len();
        let line = self.text[span.clone()].trim_end();
        if line.is_empty() {
            return Ok(());
        }
        let blocks = [("/*", "*/"), ("(*", "*)")];
        if let Some((open, close)) = blocks.iter().find(|block| line.starts_with(block.0)) {
            return self.block_comment(span.start, open, close, line_start..span.end, indent);
        }
        let is_comment = ["#", "//", "% ", "%%"].iter().any(|c| line.starts_with(c));
        if is_comment || line == "%" {
            self.blank(span);
            return Ok(());
        }
        if let Some(directive) = directive(line, span.start) {
            self.directives.push(directive);
            self.blank(span);
            return Ok(());
        }
        if let Some(start) = comment_start(line, latex) {
            let rest = &line[start..];
            let block = rest.strip_prefix("/*").and_then(|rest| rest.find("*/"));
            let end = block.map_or(span.end, |length| span.start + start + length + 4);
            self.blank(span.start + start..end);
        }
        let start = span.start + marker_length(&self.text[span.clone()]);
        self.blank(span.start..start);
        let line = &self.text[start..span.end];
        let opens_rule = |head: &(usize, usize, Sign)| {
            self.rules.is_empty() || head.2 == self.sign || matches!(head.2, Sign::Bnf | Sign::Arrow)
        };
        if let Some((name, length, sign)) = head_at(line).filter(opens_rule) {
            if self.rules.is_empty() {
                self.sign = sign;
            }
            *indent = start - line_start;
            self.rules.push(self.rule_at(start, name, length, true));
            return Ok(());
        }
        let before = self.text[..start].trim_end();
        match (self.rules.last(), sign_at(line)) {
            (Some(_), Some((length, sign))) if sign == self.sign => {
                let bar = format!("{:length$}", "|");
                self.text.replace_range(start..start + length, &bar);
            }
            (Some(_), _) if line.starts_with('|') || before.ends_with('|') => {}
            (Some(_), _) if start - line_start > *indent => {}
            (Some(rule), _) if before.len() <= rule.body.start => {}
            (Some(_), _) if matches!(line.trim(), ";" | ".") => {}
            _ => {
                let error = GrammarError::new("this line is not a rule").with_hint(EXAMPLE);
                return Err(error.at(start..start + line.trim_end().len()));
            }
        }
        Ok(())
    }

    fn block_comment(
        &mut self,
        start: usize,
        open: &str,
        close: &str,
        line: Range<usize>,
        indent: &mut usize,
    ) -> Result<(), GrammarError> {
        let Some(length) = self.text[start + 2..].find(close) else {
            let error = GrammarError::new(format!("this `{open}` is never closed"));
            return Err(error.at(start..start + 2));
        };
        self.blank(start..start + length + 4);
        let rest = self.text[line.clone()].trim_start();
        if rest.starts_with("/*") || rest.starts_with("(*") {
            let error = GrammarError::new("write one comment to a line");
            return Err(error.at(line.end - rest.len()..line.end));
        }
        self.line(line, indent, false)
    }

    fn rule_at(&self, start: usize, name: usize, length: usize, starts_line: bool) -> Rule {
        let head = start..start + name;
        let written = &self.text[head.clone()];
        Rule {
            name: angle_at(written).map_or_else(|| normal_name(written), |angle| angle.1),
            head,
            body: start + length..self.text.len(),
            starts_line,
        }
    }

    fn end_bodies(&mut self) {
        for index in 1..self.rules.len() {
            self.rules[index - 1].body.end = self.rules[index].head.start;
        }
    }

    /// Finds rules that follow another on its line, and leaves `T -> T -> T` alone.
    fn split_shared_lines(&mut self) {
        let leading: FxHashSet<String> = self.rules.iter().map(|r| r.name.clone()).collect();
        let one_to_a_line = self.rules.len() > 1;
        for mut rule in std::mem::take(&mut self.rules) {
            let (mut at, end) = (rule.body.start, rule.body.end);
            while let Some(first) = self.text[at..end].chars().next() {
                let rest = &self.text[at..end];
                let gap = &self.text[rule.body.start..at];
                let boundary = gap.ends_with(|c: char| c.is_whitespace() || ",;.".contains(c));
                let head = (boundary.then(|| head_at(rest)).flatten()).filter(|h| h.2 == self.sign);
                let Some((name, length, sign)) = head else {
                    at += opaque_length(rest).unwrap_or(first.len_utf8());
                    continue;
                };
                let next = self.rule_at(at, name, length, false);
                let before = gap.trim_end();
                let binder = ["fun", "fn", "let", "λ", "\\", "(", "[", "{", "|"];
                let last_word = before.rsplit(char::is_whitespace).next().unwrap_or("");
                let looks_defined = |name: &str| !name.starts_with(char::is_lowercase);
                let alike = looks_defined(&next.name) || !looks_defined(&rule.name);
                let is_new = !leading.contains(&next.name) && next.name != rule.name;
                let wide = gap.len() - before.len() > 1 || gap.ends_with('\t');
                let starts_rule = if before.ends_with([',', ';', '.']) {
                    alike && (is_new || !one_to_a_line || sign == Sign::Bnf)
                } else if before.is_empty() || before.ends_with('|') || !wide && binder.contains(&last_word) {
                    false
                } else {
                    sign == Sign::Bnf || alike && (is_new && !one_to_a_line || wide && (is_new || !one_to_a_line))
                };
                if starts_rule {
                    rule.body.end = at;
                    self.rules.push(std::mem::replace(&mut rule, next));
                    rule.body.end = end;
                }
                at += length;
            }
            self.rules.push(rule);
        }
    }

    /// Takes off the `,`, `;` or `.` that ends rules, where it is not a terminal.
    fn drop_terminators(&mut self) {
        let last = |rule: &Rule| self.text[rule.body.clone()].trim_end().chars().last();
        let endings: Vec<Option<char>> = self.rules.iter().map(last).collect();
        let count = endings.len();
        let all = |mark, rules: usize| endings[..rules].iter().all(|&end| end == Some(mark));
        let is_formal = matches!(self.sign, Sign::Equals | Sign::Colon);
        let commas = count > 1 && all(',', count - 1);
        for (index, ending) in endings.iter().enumerate() {
            let shares_line = self.rules.get(index + 1).is_some_and(|r| !r.starts_line);
            let ends_rule = match ending {
                Some(',' | ';' | '.') if shares_line => true,
                Some(',') => commas,
                Some(';') => all(';', count) && (count > 1 || is_formal),
                Some('.') => all('.', count) || commas,
                _ => false,
            };
            let body = &mut self.rules[index].body;
            let written = self.text[body.clone()].trim_end();
            if ends_rule && !written.ends_with("...") {
                body.end = body.start + written.len() - 1;
            }
        }
    }
}

fn directive(line: &str, start: usize) -> Option<Directive> {
    let span = start..start + line.len();
    let (keyword, rest) = if let Some((name, length, _)) = head_at(line) {
        let body = line[length..].trim();
        let regex = body.strip_prefix('/')?.strip_suffix('/')?;
        if regex.is_empty() || regex.starts_with([' ', '|']) || regex.ends_with(' ') {
            return None;
        }
        ("token", format!("{} {body}", &line[..name]))
    } else {
        let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let keyword = match word.strip_prefix('%') {
            Some("prec" | "empty") => return None,
            Some(keyword) => keyword,
            None if matches!(word, "left" | "right" | "nonassoc") => word,
            None => return None,
        };
        (keyword, rest.trim().to_owned())
    };
    Some(Directive { keyword: keyword.to_owned(), rest, span })
}
