//! From a span to runs of characters in one face each, as a textbook sets them.

use std::borrow::Cow;

use smallvec::{SmallVec, smallvec};

use super::{Span, Style, symbols};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Face {
    Roman,
    Bold,
    /// For words.
    Italic,
    /// For single letters.
    Math,
    Calligraphic,
    SmallCaps,
    Sans,
    Mono,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Level {
    Base,
    Subscript,
    Superscript,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Run<'a> {
    pub text: Cow<'a, str>,
    pub face: Face,
    pub level: Level,
}

pub(crate) type Runs<'a> = SmallVec<[Run<'a>; 2]>;

fn run<'a>(text: impl Into<Cow<'a, str>>, face: Face) -> Run<'a> {
    Run { text: text.into(), face, level: Level::Base }
}

/// The span as its LaTeX form would look, or as it is spelled where that form is beyond us.
pub(crate) fn runs(span: &Span) -> Runs<'_> {
    span.latex.as_deref().and_then(interpret).unwrap_or_else(|| spelled(span))
}

/// The span without regard to its LaTeX form.
pub(crate) fn spelled(span: &Span) -> Runs<'_> {
    let text = span.text.as_str();
    match span.style {
        Style::Keyword | Style::Heading => smallvec![run(text, Face::Bold)],
        Style::Identifier => smallvec![run(text, variable_face(text))],
        Style::Quoted => smallvec![run(text, Face::Mono)],
        Style::Label => smallvec![run(text, Face::SmallCaps)],
        Style::Prose | Style::Hole | Style::Blank => smallvec![run(text, Face::Roman)],
        Style::Number | Style::Symbol if text.contains(['-', '*']) => {
            smallvec![run(text.chars().map(mathematical).collect::<String>(), Face::Roman)]
        }
        Style::Number | Style::Symbol => smallvec![run(text, Face::Roman)],
        Style::Metavariable | Style::Name | Style::Part => decorated(span),
    }
}

fn mathematical(c: char) -> char {
    match c {
        '-' => '−',
        '*' => '∗',
        c => c,
    }
}

fn is_math_letter(c: char) -> bool {
    c.is_ascii_alphabetic() || (('α'..='ϵ').contains(&c) && symbols::by_character(c).is_some())
}

fn variable_face(name: &str) -> Face {
    let mut letters = name.chars();
    match (letters.next(), letters.next()) {
        (Some(c), None) if is_math_letter(c) => Face::Math,
        (Some('Α'..='Ω'), None) => Face::Roman,
        _ => Face::Italic,
    }
}

/// A stem, then its digits as a subscript, then its primes.
fn decorated(span: &Span) -> Runs<'_> {
    let unprimed = span.text.trim_end_matches(['\'', '′']);
    let primes = span.text[unprimed.len()..].chars().count();
    let stem = unprimed.trim_end_matches(|c: char| c.is_ascii_digit());
    let digits = &unprimed[stem.len()..];
    let face = match span.style {
        Style::Part => Face::Calligraphic,
        _ => variable_face(stem),
    };
    let mut runs: Runs = smallvec![run(stem, face)];
    if !digits.is_empty() {
        runs.push(Run { level: Level::Subscript, ..run(digits, Face::Roman) });
    }
    if primes > 0 {
        runs.push(Run { level: Level::Superscript, ..run("′".repeat(primes), Face::Roman) });
    }
    runs
}

/// Reads the part of math mode that tokens use: symbols, faces, classes, spaces and scripts.
pub(crate) fn interpret<'a>(latex: &str) -> Option<Runs<'a>> {
    type State = (Face, Level);
    let mut runs = Runs::new();
    let mut outer: Vec<State> = Vec::new();
    let mut group: State = (Face::Math, Level::Base);
    // What the next character or group is set in.
    let mut next = group;
    let mut rest = latex;
    while let Some(first) = rest.chars().next() {
        rest = &rest[first.len_utf8()..];
        let character = match first {
            ' ' => None,
            '{' => {
                outer.push(std::mem::replace(&mut group, next));
                None
            }
            '}' => {
                group = outer.pop()?;
                next = group;
                None
            }
            '_' | '^' => {
                next.1 = if first == '_' { Level::Subscript } else { Level::Superscript };
                None
            }
            '\'' => {
                next.1 = Level::Superscript;
                Some('′')
            }
            '~' => Some('\u{a0}'),
            '\\' => {
                let letters = rest.bytes().take_while(u8::is_ascii_alphabetic).count();
                let (command, after) = rest.split_at(letters.max(rest.chars().next()?.len_utf8()));
                rest = after;
                match meaning(command)? {
                    Meaning::Character(c) => Some(c),
                    Meaning::Face(face) => {
                        next.0 = face;
                        None
                    }
                    Meaning::Nothing => None,
                }
            }
            c if next.0 == Face::Math => Some(mathematical(c)),
            c => Some(c),
        };
        let Some(character) = character else { continue };
        let (mut face, level) = std::mem::replace(&mut next, group);
        if face == Face::Math && !is_math_letter(character) {
            face = Face::Roman;
        }
        match runs.last_mut() {
            Some(last) if (last.face, last.level) == (face, level) && face != Face::Math => {
                last.text.to_mut().push(character);
            }
            _ => runs.push(Run { level, ..run(character.to_string(), face) }),
        }
    }
    Some(runs)
}

enum Meaning {
    Character(char),
    Face(Face),
    Nothing,
}

fn meaning(command: &str) -> Option<Meaning> {
    Some(match command {
        "mathbf" | "textbf" => Meaning::Face(Face::Bold),
        "mathit" | "textit" => Meaning::Face(Face::Italic),
        "mathsf" | "textsf" => Meaning::Face(Face::Sans),
        "mathtt" | "texttt" => Meaning::Face(Face::Mono),
        "mathcal" => Meaning::Face(Face::Calligraphic),
        "textsc" => Meaning::Face(Face::SmallCaps),
        "mathrm" | "textrm" | "text" | "mbox" | "operatorname" => Meaning::Face(Face::Roman),
        "mathrel" | "mathbin" | "mathord" | "mathop" | "mathopen" | "mathclose" | "mathpunct" | "!" => Meaning::Nothing,
        "," | ":" | ";" | " " => Meaning::Character('\u{a0}'),
        "|" => Meaning::Character('∥'),
        "colon" => Meaning::Character(':'),
        "{" | "}" | "%" | "&" | "#" | "_" | "$" => Meaning::Character(command.chars().next()?),
        _ => Meaning::Character(symbols::by_command(command)?.character),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(latex: &str) -> Option<Vec<(String, Face, Level)>> {
        let runs = interpret(latex)?;
        Some(runs.into_iter().map(|r| (r.text.into_owned(), r.face, r.level)).collect())
    }

    #[test]
    fn latex_forms_are_read() {
        let one = |text: &str, face| Some(vec![(text.to_owned(), face, Level::Base)]);
        assert_eq!(shown(r"\mapsto"), one("↦", Face::Roman));
        assert_eq!(shown(r"\mathbin{\&}"), one("&", Face::Roman));
        assert_eq!(shown(r"\mathrel{\mathsf{evalto}}"), one("evalto", Face::Sans));
        assert_eq!(shown(r"\sigma"), one("σ", Face::Math));
        assert_eq!(shown(r"\Downarrow_{e}").unwrap()[1], ("e".to_owned(), Face::Math, Level::Subscript));
    }

    #[test]
    fn other_forms_are_left_to_the_spelling() {
        for latex in [r"\stackrel{a}{b}", "}", "\\"] {
            assert_eq!(shown(latex), None, "{latex}");
        }
    }
}
