//! Spans as LaTeX math mode. Nothing that a user wrote can become a command.

use std::collections::BTreeSet;

use unicode_normalization::char::decompose_canonical;

use crate::output::put;
use crate::text::typeset::{Face, Level, Run, interpret, spelled};
use crate::text::{Span, Style, symbols};

/// The positions of а to я in the AMS's Cyrillic font. Capitals are at [`CYRILLIC_CAPITALS`].
const CYRILLIC_SMALL: [u8; 32] = *b"abvgde\x19zi\x1aklmnoprstufhcqxw\x7fy\x7e\x0b\x18\x1f";
const CYRILLIC_CAPITALS: [u8; 32] = *b"ABVGDE\x11ZI\x12KLMNOPRSTUFHCQXW\x5fY\x5e\x03\x10\x17";

/// How pdflatex can set a character in text mode.
enum Form {
    Itself,
    Text(&'static str),
    /// Set in math mode.
    Math(&'static str),
    /// A math command, without its backslash.
    Command(&'static str),
    Accented(char, &'static str),
    Cyrillic(u8),
    Missing,
}

fn form(character: char) -> Form {
    match character {
        '#' => Form::Text(r"\#"),
        '$' => Form::Text(r"\$"),
        '%' => Form::Text(r"\%"),
        '&' => Form::Text(r"\&"),
        '_' => Form::Text(r"\_"),
        '^' => Form::Text(r"\textasciicircum{}"),
        '~' => Form::Text(r"\textasciitilde{}"),
        '`' => Form::Text(r"\textasciigrave{}"),
        '"' => Form::Text(r"\texttt{\char34}"),
        '{' => Form::Math(r"\{"),
        '}' => Form::Math(r"\}"),
        '<' => Form::Math("<"),
        '>' => Form::Math(">"),
        '−' => Form::Math("-"),
        '′' => Form::Math("{}'"),
        '⟦' => Form::Math(r"[\!["),
        '⟧' => Form::Math(r"]\!]"),
        'ο' => Form::Math("o"),
        'ё' => Form::Cyrillic(0x1b),
        'Ё' => Form::Cyrillic(0x13),
        'а'..='я' => Form::Cyrillic(CYRILLIC_SMALL[character as usize - 'а' as usize]),
        'А'..='Я' => Form::Cyrillic(CYRILLIC_CAPITALS[character as usize - 'А' as usize]),
        'Ħ' | 'ħ' | 'ĸ' | 'Ŀ' | 'ŀ' | 'ŉ' | 'Ŧ' | 'ŧ' => Form::Missing,
        _ => match (symbols::by_character(character), character) {
            (Some(symbol), _) => Form::Command(symbol.command),
            (None, ' '..='~' | '¡'..='ž' | '–' | '—' | '‘' | '’' | '“' | '”') => Form::Itself,
            _ => composed(character).unwrap_or(Form::Missing),
        },
    }
}

fn composed(character: char) -> Option<Form> {
    // Greek capitals that look like Latin ones have no command.
    if let Some(index) = "ΑΒΕΖΗΙΚΜΝΟΡΤΧ".chars().position(|c| c == character) {
        return Some(Form::Text(&"ABEZHIKMNOPTX"[index..=index]));
    }
    if let Some(index) = "₀₁₂₃₄₅₆₇₈₉".chars().position(|c| c == character) {
        return Some(Form::Math(&"{}_0{}_1{}_2{}_3{}_4{}_5{}_6{}_7{}_8{}_9"[4 * index..][..4]));
    }
    let mut parts = Vec::new();
    decompose_canonical(character, |part| parts.push(part));
    let accent = |mark: &char| {
        let marks = "\u{300}\u{301}\u{302}\u{303}\u{304}\u{306}\u{307}\u{308}\u{30a}\u{30c}\u{323}\u{326}\u{327}";
        let commands = ["`", "'", "^", "~", "=", "u", ".", "\"", "r", "v", "d", "c", "c"];
        Some(commands[marks.chars().position(|c| c == *mark)?])
    };
    match parts.as_slice() {
        [base, mark] if base.is_ascii_alphabetic() => Some(Form::Accented(*base, accent(mark)?)),
        _ => None,
    }
}

/// Notes the characters that pdflatex has no font for.
pub(super) fn find_missing(text: &[Span], missing: &mut BTreeSet<char>) {
    let characters = text.iter().filter(|s| s.latex.is_none()).flat_map(|s| s.text.chars());
    missing.extend(characters.filter(|&c| !c.is_ascii() && matches!(form(c), Form::Missing)));
}

/// How much wider TeX may set a span than our fonts say, in ems.
pub(crate) fn extra_width(span: &Span) -> f32 {
    if let Some(latex) = &span.latex {
        // Each command that we cannot read may be a wide symbol.
        let unread = interpret(latex).is_none();
        return if unread { latex.matches('\\').count() as f32 + 0.5 } else { 0.0 };
    }
    let extra = |character: char| match character {
        '_' if span.style != Style::Blank => 0.3,
        '<' | '>' if span.style == Style::Quoted => 0.26,
        '^' | '~' | '"' | '`' => 0.15,
        _ if character.is_ascii() => 0.0,
        _ => match form(character) {
            Form::Missing => 5.5,
            Form::Cyrillic(_) | Form::Itself => 0.2,
            _ => 0.0,
        },
    };
    span.text.chars().map(extra).sum()
}

/// For text mode.
pub(crate) fn escape(text: &str) -> String {
    let mut out = String::new();
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        match form(character) {
            Form::Itself => out.push(character),
            Form::Text(command) => out.push_str(command),
            Form::Math(math) => put!(out, "${math}$"),
            Form::Command(command) => put!(out, "$\\{command}$"),
            Form::Accented(base, accent) => put!(out, "\\{accent}{{{base}}}"),
            Form::Cyrillic(code) => put!(out, "{{\\bscyrillic\\char{code}}}"),
            Form::Missing => put!(out, "\\texttt{{[U+{:04X}]}}", u32::from(character)),
        }
        // `--`, `''` and `,,` are ligatures.
        if matches!(character, '-' | '\'' | ',') && characters.peek() == Some(&character) {
            out.push_str("{}");
        }
    }
    out
}

/// For math mode.
pub(super) fn line(text: &[Span]) -> String {
    line_with(text, &mut |result| result)
}

/// For math mode, with each stretch of a result passed through `result`.
pub(super) fn line_with(text: &[Span], result: &mut dyn FnMut(String) -> String) -> String {
    let mut out = String::new();
    let mut start = 0;
    let mut spaced = true;
    for stretch in text.chunk_by(|a, b| a.result == b.result) {
        let mut piece = String::new();
        let mut index = 0;
        while let Some(span) = stretch.get(index) {
            let after = text.get(start + index + 1);
            // Within a result's box, TeX would not space an operator at either end.
            let inside = !span.result || (index > 0 && index + 1 < stretch.len());
            let infix = span.style == Style::Symbol
                && !matches!(span.text.as_str(), "," | ";")
                && (span.space_before && !spaced && inside)
                && after.is_some_and(|next| next.space_before);
            if span.space_before && !spaced {
                let target = if index == 0 { &mut out } else { &mut piece };
                target.push_str(if infix { " " } else { r"\;" });
            }
            let words = stretch[index..].iter().take_while(|s| s.is_word() && s.style == span.style);
            let taken = words.count().max(1);
            let before_space = after.is_some_and(|next| next.space_before);
            spaced = infix || (span.text == "," && span.latex.is_none() && before_space && !span.is_word());
            match span.is_word() {
                true => phrase(&stretch[index..index + taken], &mut piece),
                false if infix => put!(piece, "{} ", operator(span)),
                false if spaced => piece.push_str(", "),
                false => operand(span, &mut piece),
            }
            index += taken;
        }
        out.push_str(&if stretch[0].result { result(piece) } else { piece });
        start += stretch.len();
    }
    out
}

fn phrase(words: &[Span], out: &mut String) {
    let mut text = String::new();
    for (index, word) in words.iter().enumerate() {
        text.push_str(if word.space_before && index > 0 { " " } else { "" });
        text.push_str(&word.text);
    }
    let command = match words[0].style {
        Style::Heading => "textbf",
        Style::Quoted => "texttt",
        _ => "textrm",
    };
    put!(out, "\\{command}{{{}}}", escape(&text));
}

/// A symbol with space on both sides, which TeX supplies.
fn operator(span: &Span) -> String {
    let math = span.latex.clone().unwrap_or_else(|| symbol(&spelled(span)[0].text));
    let known = matches!(math.as_str(), "+" | "-" | "=" | "<" | ">" | ":=" | ":")
        || math.starts_with(r"\mathrel")
        || math.starts_with(r"\mathbin")
        || command_of(&math).is_some_and(|symbol| symbol.infix);
    match known {
        true => math.trim_end().to_owned(),
        false if span.latex.is_some() || span.text.len() == 1 => format!("\\mathrel{{{math}}}"),
        false => format!("\\mathrel{{{}}}", unspaced(span)),
    }
}

fn command_of(math: &str) -> Option<symbols::Symbol> {
    symbols::by_command(math.trim_end().strip_prefix('\\')?)
}

fn unspaced(span: &Span) -> String {
    let mut out = String::new();
    operand(span, &mut out);
    out
}

/// A span with no space of TeX's own around it.
fn operand(span: &Span, out: &mut String) {
    match (&span.latex, span.style) {
        (Some(latex), _) if matches!(latex.as_str(), r"\{" | r"\}") => out.push_str(latex),
        (Some(latex), _) => put!(out, "{{{latex}}}"),
        (None, Style::Blank) => {
            put!(
                out,
                "\\mbox{{\\bsblank\\framebox[{}em]{{\\rule[-.4em]{{0pt}}{{1.3em}}}}}}",
                span.text.len() as f32 / 2.0
            );
        }
        (None, Style::Label) => put!(out, "\\textsc{{{}}}", escape(&span.text)),
        (None, _) => spelled(span).iter().for_each(|run| write_run(run, span.style, out)),
    }
}

fn write_run(run: &Run, style: Style, out: &mut String) {
    match (run.level, run.face) {
        (Level::Subscript, _) => put!(out, "_{{{}}}", run.text),
        (Level::Superscript, _) => out.push_str(&"'".repeat(run.text.chars().count())),
        (_, Face::Bold) => put!(out, "\\bskey{{{}}}", escape(&run.text)),
        (_, Face::Calligraphic) => put!(out, "\\mathcal{{{}}}", run.text),
        (_, Face::Italic) => put!(out, "\\bsvar{{{}}}", escape(&run.text)),
        _ => {
            for character in run.text.chars() {
                let math = symbol(character.encode_utf8(&mut [0; 4]));
                let ordinary = character.is_ascii_alphanumeric() || "()[]{}".contains(character);
                match ordinary || (style != Style::Symbol && character.is_alphabetic()) {
                    true => out.push_str(&math),
                    false => put!(out, "{{{}}}", math.trim_end()),
                }
            }
        }
    }
}

/// Characters for math mode, with the spacing that TeX gives them.
fn symbol(text: &str) -> String {
    let mut out = String::new();
    for character in text.chars() {
        match form(character) {
            Form::Itself if character.is_ascii() && character != '\'' => out.push(character),
            Form::Text(command) if "#$%&".contains(character) => out.push_str(command),
            Form::Math(math) => out.push_str(math),
            Form::Command(command) => put!(out, "\\{command} "),
            _ => put!(out, "\\textrm{{{}}}", escape(character.encode_utf8(&mut [0; 4]))),
        }
    }
    out
}
