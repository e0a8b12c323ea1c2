//! Styled text: what every format draws, before any of them has escaped it.

pub(crate) mod fonts;
pub(crate) mod symbols;
pub(crate) mod typeset;

/// What a span is, which decides how it is set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    Keyword,
    Identifier,
    Number,
    Symbol,
    Metavariable,
    /// `?`
    Hole,
    /// An abbreviation such as σ₁, defined in the legend.
    Name,
    /// The name of a part, such as D₁.
    Part,
    /// The name of a rule.
    Label,
    /// A word of a note or a caption.
    Prose,
    /// A word of a note that stood between backticks.
    Quoted,
    /// A word of a heading.
    Heading,
    /// A box to write in, half an em for each character of its text.
    Blank,
}

/// One token or word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub text: String,
    /// The math-mode form that the language file gives.
    pub latex: Option<String>,
    pub style: Style,
    pub space_before: bool,
    /// Whether it belongs to a judgment's result, which a reveal holds back.
    pub result: bool,
}

/// A run of spans on one line.
pub(crate) type Text = Vec<Span>;

impl Span {
    pub fn new(text: &str, style: Style) -> Self {
        Self {
            text: if text.bytes().all(|byte| byte.is_ascii_graphic()) { text.to_owned() } else { clean(text) },
            latex: None,
            style,
            space_before: false,
            result: false,
        }
    }

    pub fn symbol(text: &str) -> Self {
        Self::new(text, Style::Symbol)
    }

    pub fn blank(half_ems: usize) -> Self {
        Self::new(&"_".repeat(half_ems), Style::Blank)
    }

    pub fn part(number: usize) -> Self {
        Self::new(&format!("D{number}"), Style::Part)
    }

    pub fn spaced(mut self) -> Self {
        self.space_before = true;
        self
    }

    pub fn is_word(&self) -> bool {
        matches!(self.style, Style::Prose | Style::Quoted | Style::Heading)
    }
}

/// Without the control characters that would move a terminal's cursor, reorder a line or make XML ill-formed.
pub(crate) fn clean(text: &str) -> String {
    let printable = |c: char| match c {
        c if c.is_whitespace() => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => '\u{fffd}',
        c if c.is_control() => '\u{fffd}',
        c => c,
    };
    text.chars().map(printable).collect()
}

/// At most so many characters, then `…`.
pub(crate) fn clipped(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_owned(),
    }
}

/// A span for each word.
pub(crate) fn words(sentence: &str, style: Style) -> Text {
    let mut text = Text::new();
    let mut space = false;
    let paired = style == Style::Prose && sentence.matches('`').count().is_multiple_of(2);
    for (index, stretch) in sentence.split(|c| paired && c == '`').enumerate() {
        let style = if index % 2 == 1 { Style::Quoted } else { style };
        for (position, word) in stretch.split(char::is_whitespace).enumerate() {
            space |= position > 0;
            if !word.is_empty() {
                let mut span = Span::new(word, style);
                span.space_before = std::mem::take(&mut space) && !text.is_empty();
                text.push(span);
            }
        }
    }
    text
}

/// Adds `more` after a space.
pub(crate) fn append(text: &mut Text, more: Text) {
    let start = text.len();
    text.extend(more);
    if let Some(first) = text.get_mut(start) {
        first.space_before = start > 0;
    }
}

/// The text as it would be typed.
pub(crate) fn plain(text: &[Span]) -> String {
    let quoted = |index: usize| text.get(index).is_some_and(|s| s.style == Style::Quoted);
    let mut out = String::new();
    for (index, span) in text.iter().enumerate() {
        if span.space_before && index > 0 {
            out.push(' ');
        }
        if quoted(index) && !quoted(index.wrapping_sub(1)) {
            out.push('`');
        }
        out.push_str(&span.text);
        if quoted(index) && !quoted(index + 1) {
            out.push('`');
        }
    }
    out
}

/// `1 round`, `12,000 rounds`.
pub(crate) fn counted(count: u64, noun: &str) -> String {
    let digits = count.to_string();
    let mut out = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            out.push(',');
        }
        out.push(digit);
    }
    format!("{out} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prose_keeps_its_quotes_and_punctuation() {
        for sentence in ["`x` is unset", "so `y := 2`, not 3", "a lone ` stays"] {
            assert_eq!(plain(&words(sentence, Style::Prose)), sentence);
        }
    }

    #[test]
    fn control_characters_are_replaced() {
        assert_eq!(Span::symbol("a\x1b[2J\u{202e}").text, "a\u{fffd}[2J\u{fffd}");
    }

    #[test]
    fn counts_are_grouped() {
        assert_eq!(counted(1, "round"), "1 round");
        assert_eq!(counted(1_300_004, "judgment"), "1,300,004 judgments");
    }
}
