//! The lexical pieces of a rule's body.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Bar,
    /// `<name>`.
    Angle,
    Quoted,
    Word,
    /// A bracket, a comma, a semicolon, or a run of other punctuation.
    Mark,
    Empty,
    /// `{ equations }`.
    Action,
    /// `%prec`.
    Prec,
}

#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub kind: Kind,
    pub text: String,
    pub span: Range<usize>,
    /// No white space comes between it and the piece before.
    pub glued: bool,
}

impl Piece {
    pub fn is_symbol(&self) -> bool {
        matches!(self.kind, Kind::Angle | Kind::Quoted | Kind::Word | Kind::Mark)
    }

    /// Whether it is an unquoted one of the given characters.
    pub fn is_mark(&self, marks: &str) -> bool {
        self.kind == Kind::Mark && self.text.len() == 1 && marks.contains(&self.text)
    }
}

/// The names that have rules.
pub(super) struct Names {
    pub defined: FxHashSet<String>,
    /// What word boundaries would cut: the names with a hyphen, and what stands before the first prime of the others.
    hyphenated: Words,
    primed: Words,
}

/// Words with their different lengths, by which one is found at an end of a text however many there are.
struct Words {
    all: FxHashSet<String>,
    lengths: BTreeSet<usize>,
}

impl Words {
    fn new<'a>(words: impl Iterator<Item = &'a str>) -> Words {
        let all: FxHashSet<String> = words.map(str::to_owned).collect();
        Words { lengths: all.iter().map(String::len).collect(), all }
    }

    /// Whether one of more than `beyond` bytes starts `text`.
    fn start(&self, text: &str, beyond: usize) -> bool {
        self.lengths.range(beyond + 1..).filter_map(|&length| text.get(..length)).any(|word| self.all.contains(word))
    }

    fn end(&self, text: &str) -> bool {
        let mut ends = self.lengths.range(..=text.len()).filter_map(|length| text.get(text.len() - length..));
        ends.any(|word| self.all.contains(word))
    }
}

impl Names {
    pub fn new(names: impl Iterator<Item = String>) -> Self {
        let defined: FxHashSet<String> = names.collect();
        let hyphenated = Words::new(defined.iter().map(String::as_str).filter(|name| name.contains('-')));
        let primed = Words::new(defined.iter().filter_map(|name| Some(name.split_once('\'')?.0)));
        Names { defined, hyphenated, primed }
    }

    pub fn has(&self, name: &str) -> bool {
        self.defined.contains(name)
    }
}

const EPSILONS: &str = "εϵɛ𝜀𝜖";

pub(super) fn is_word_char(c: char) -> bool {
    (c.is_alphanumeric() || c == '_') && c != 'λ' && !EPSILONS.contains(c)
}

pub(super) fn normal_name(name: &str) -> String {
    name.replace(['′', '’'], "'")
}

/// The length and the tidied form of `<a name>` at the start of `text`.
pub(super) fn angle_at(text: &str) -> Option<(usize, String)> {
    let rest = text.strip_prefix(['<', '⟨', '〈'])?;
    let in_name = |c: char| is_word_char(c) || " -'′’".contains(c);
    let (end, close) = rest.char_indices().take(120).find(|c| !in_name(c.1))?;
    let name = rest[..end].split_whitespace().collect::<Vec<_>>().join(" ");
    let is_name = ">⟩〉".contains(close) && name.starts_with(char::is_alphanumeric);
    let length = text.len() - rest.len() + end + close.len_utf8();
    (is_name && !name.ends_with('-')).then(|| (length, format!("<{}>", normal_name(&name))))
}

/// The length and the content of a quoted terminal at the start of `text`.
pub(super) fn quoted_at(text: &str) -> Option<(usize, String)> {
    let mut chars = text.char_indices().take(400).peekable();
    let (closers, spaces) = match chars.next()?.1 {
        '\'' | '‘' => ("'’", false),
        '"' | '“' => ("\"”", true),
        _ => return None,
    };
    let mut content = String::new();
    while let Some((at, c)) = chars.next() {
        if closers.contains(c) {
            return (!content.ends_with(' ')).then_some((at + c.len_utf8(), content));
        }
        if c == '\n' || c.is_whitespace() && (!spaces || content.is_empty()) {
            return None;
        }
        // In `'\'` the backslash is the terminal; in `'\''` it is an escape.
        let closes_later = text[at + c.len_utf8()..].chars().nth(1).is_some_and(|c| c != ' ' && c != '\n');
        let escapes = |next: &(usize, char)| "\\'\"".contains(next.1) && closes_later;
        let escaped = (c == '\\').then(|| chars.next_if(escapes)).flatten();
        content.push(escaped.map_or(c, |next| next.1));
    }
    None
}

/// The length of `{ equations }` at the start of `text`. Other braces are terminals or EBNF.
pub(super) fn action_at(text: &str) -> Option<usize> {
    text.strip_prefix('{')?;
    let mut depth = 0;
    let (end, _) = text.char_indices().take(1000).find(|&(_, c)| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        depth == 0 || depth > 4
    })?;
    if depth > 0 {
        return None;
    }
    let inside = &text[1..end];
    let numbered = |after: &str| after.starts_with(|c: char| c.is_ascii_digit());
    let target = inside.split_once(['=', '←']).map_or("", |(left, _)| left);
    let target = target.trim_end_matches(':').trim();
    let is_name = |name: &str| !name.is_empty() && !name.contains(char::is_whitespace);
    let is_attribute = |(owner, name)| is_name(owner) && is_name(name);
    let is_action = inside.contains("$$")
        || inside.split('$').skip(1).any(numbered)
        || target.split_once('.').is_some_and(is_attribute);
    is_action.then_some(end + 1)
}

pub(super) fn pieces(text: &str, body: Range<usize>, names: &Names) -> Vec<Piece> {
    let mut pieces: Vec<Piece> = Vec::new();
    let mut at = body.start;
    loop {
        let rest = text[at..body.end].trim_start();
        let start = body.end - rest.len();
        if rest.is_empty() {
            return pieces;
        }
        let before = pieces.last().filter(|_| start == at);
        let after_word = before.is_some_and(|piece| piece.kind == Kind::Word);
        let (kind, length, text) = piece_at(rest, names, after_word);
        at = start + length;
        pieces.push(Piece {
            kind,
            text: text.unwrap_or_else(|| rest[..length].to_owned()),
            span: start..at,
            glued: before.is_some(),
        });
    }
}

/// `<name>` as a symbol: `a < b > c` and `list<T>` have none.
fn nonterminal_at(text: &str, names: &Names, after_word: bool) -> Option<(usize, String)> {
    let (length, name) = angle_at(text)?;
    let plain = &name[1..name.len() - 1];
    let tight = !text[..length].contains(' ') || length == name.len();
    if names.has(&name) {
        Some((length, name))
    } else if names.has(plain) {
        (tight && !after_word).then(|| (length, plain.to_owned()))
    } else {
        tight.then_some((length, name))
    }
}

fn piece_at(text: &str, names: &Names, after_word: bool) -> (Kind, usize, Option<String>) {
    let first = text.chars().next().unwrap_or(' ');
    if let Some((length, name)) = nonterminal_at(text, names, after_word) {
        return (Kind::Angle, length, Some(name));
    }
    if let Some((length, content)) = quoted_at(text) {
        let kind = [Kind::Quoted, Kind::Empty][usize::from(content.is_empty())];
        return (kind, length, Some(content));
    }
    if let Some(length) = action_at(text) {
        return (Kind::Action, length, None);
    }
    if is_word_char(first) {
        let length = word_length(text, names);
        return (Kind::Word, length, Some(normal_name(&text[..length])));
    }
    let fixed = [
        ("%prec", Kind::Prec),
        ("%empty", Kind::Empty),
        ("||", Kind::Mark),
        ("|> ", Kind::Mark),
        ("|", Kind::Bar),
        ("∣", Kind::Bar),
        (";;", Kind::Mark),
    ];
    if let Some((word, kind)) = fixed.iter().find(|fixed| text.starts_with(fixed.0)) {
        return (*kind, word.trim_end().len(), None);
    }
    if EPSILONS.contains(first) {
        return (Kind::Empty, first.len_utf8(), None);
    }
    let stands_alone = |c: char| "()[]{},;".contains(c) || !c.is_ascii();
    let ends_run = |&(at, c): &(usize, char)| {
        stands_alone(first)
            || stands_alone(c)
            || c.is_whitespace()
            || is_word_char(c)
            || c == '|'
            || quoted_at(&text[at..]).is_some()
            || nonterminal_at(&text[at..], names, false).is_some()
    };
    let end = text.char_indices().skip(1).find(ends_run);
    (Kind::Mark, end.map_or(text.len(), |end| end.0), None)
}

fn word_length(text: &str, names: &Names) -> usize {
    for (at, c) in text.char_indices() {
        let goes_on = match c {
            '\'' | '′' | '’' => {
                quoted_at(&text[at..]).is_none() || names.primed.end(normal_name(&text[..at]).trim_end_matches('\''))
            }
            '-' => names.hyphenated.start(text, at),
            _ => is_word_char(c),
        };
        if !goes_on || at > 400 {
            return at;
        }
    }
    text.len()
}
