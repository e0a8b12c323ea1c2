//! Side conditions, with the words and brackets that people put round them.

use bigstep_semantics::{Builtin, SortKind, Span, Term, View, is_blank, name_length};

use smallvec::{SmallVec, smallvec};

use super::annotation::EXPLAINING;
use super::item::{Body, Conditions, Item};
use super::prefix::{Prefix, prefixes};
use super::reader::Reader;
use super::vocabulary::{find_word, has_open_bracket, trim};

/// `text` without a first word such as `where`.
fn after_lead(text: &str) -> &str {
    let (word, rest) = text.split_at(name_length(text));
    let leads = EXPLAINING.iter().chain(&["and", "with"]).any(|known| word.eq_ignore_ascii_case(known));
    if leads { trim(rest) } else { text }
}

impl Reader<'_> {
    /// `piece` as a side condition, and how many prefixes it has.
    ///
    /// `- 5 = -5` and `2 -3 + 1 = -2` may start with a prefix or not. The judgments' own prefixes tell.
    pub fn prefixed_condition(&mut self, piece: &str) -> Option<(Item, usize)> {
        // After a number or a bullet, `-`, `+` and `>` are operators.
        let is_operator = |at: usize, prefix: Prefix, text: &str| {
            at > 0 && prefix == Prefix::Bullet && text.starts_with(['-', '–', '+', '>', '*', '|'])
        };
        // `texts[count]` is what follows that many prefixes.
        let mut texts: SmallVec<[&str; 4]> = smallvec![piece];
        let mut usual = 0;
        for (at, (prefix, rest)) in prefixes(piece).enumerate() {
            let text = texts[at];
            if !piece.starts_with('|') && is_operator(at, prefix, text) {
                break;
            }
            let is_usual = match prefix {
                Prefix::Number { is_bare: true, .. } => self.has_bare_numbers,
                Prefix::Bullet if text.starts_with(['-', '–']) => {
                    self.has_dash_bullets && text.len() > rest.len() + 1
                }
                _ => true,
            };
            usual += usize::from(is_usual && usual == at);
            texts.push(rest);
        }
        let mut doubtful = None;
        for count in (0..=usual).rev().chain(usual + 1..texts.len()) {
            let Some(conditions) = self.conditions(texts[count]) else { continue };
            let (span, first) = conditions[0];
            let mut item = Item::new(span, Body::Condition(first));
            item.note.conditions.extend_from_slice(&conditions[1..]);
            let is_false = |reader: &mut Self| reader.language.syntax().compute(reader.terms, first) == Ok(Term::FALSE);
            if !(self.has_bare_numbers && count <= usual && is_false(self)) {
                return Some(doubtful.filter(|_| count > usual).unwrap_or((item, count)));
            }
            doubtful.get_or_insert((item, count));
        }
        // Without spaces, `3.5+3=8` is line 3.
        doubtful.or_else(|| {
            let (number, rest) =
                piece.split_at(piece.find(|c: char| !(c.is_ascii_digit() || c == '.'))?).0.rsplit_once('.')?;
            let (span, term) = self.condition(&piece[Span::of(rest, piece).start..])?;
            Some((Item { number: Some(number.into()), ..Item::new(span, Body::Condition(term)) }, 0))
        })
    }

    /// One side condition, or several with commas between them.
    pub fn conditions(&mut self, text: &str) -> Option<Conditions> {
        // Every claim has one of these, and it spares most other lines a parse.
        let is_sign = |c: char| matches!(c, '=' | '<' | '>' | '(') || !(c.is_ascii() || c.is_alphabetic());
        if !text.contains(is_sign) && find_word(text, "is").next().is_none() {
            return None;
        }
        // `[x <- 2]` goes on from a memory on the line before, and does not say `x < -2`.
        if text
            .strip_prefix('[')
            .is_some_and(|inner| name_length(inner) > 0 && trim(&inner[name_length(inner)..]).starts_with("<-"))
        {
            return None;
        }
        if let Some(only) = self.condition(text) {
            return Some([only].into());
        }
        let mut commas = text.match_indices([',', ';']).take(20).filter(|&(at, _)| !has_open_bracket(&text[..at]));
        let mut conditions = Conditions::new();
        let mut start = 0;
        for end in commas.next().into_iter().chain(commas).map(|(at, _)| at).chain([text.len()]) {
            conditions.push(self.condition(&text[start..end]).filter(|_| end - start < text.len())?);
            start = (end + 1).min(text.len());
        }
        Some(conditions)
    }

    fn condition(&mut self, text: &str) -> Option<(Span, Term)> {
        let text = trim(text);
        if let Some(claim) = self.claim(text) {
            return Some((self.span(text), claim));
        }
        let bare = self.undressed(text);
        let term = (bare.len() < text.len()).then(|| self.claim(bare)).flatten().or_else(|| self.in_words(bare))?;
        Some((self.span(bare), term))
    }

    /// `text` without what people write round a side condition: `[since 2 + 3 = 5] (arithmetic).`
    fn undressed<'t>(&self, text: &'t str) -> &'t str {
        let is_remark = |remark: &str| {
            remark.chars().all(|c| c.is_alphabetic() || is_blank(c) || "()[]-".contains(c))
                && remark.chars().filter(|c| c.is_alphabetic()).count() > 3
                && !self.vocabulary.holds_judgment(remark)
                && ["true", "false"].iter().all(|word| find_word(remark, word).next().is_none())
        };
        let mut text = text.trim_end_matches(|c| is_blank(c) || matches!(c, '.' | ',' | ';' | '✓' | '✔'));
        let remark = find_word(text, "by").chain(find_word(text, "holds")).chain(text.rfind(['(', '['])).next();
        if let Some(at) = remark.filter(|&at| at > 0 && is_remark(&text[at..]) && text[..at].ends_with(is_blank)) {
            text = trim(&text[..at]);
        }
        if let Some(inner) = text.strip_suffix([')', ']']) {
            let opened = inner
                .strip_prefix(['(', '['])
                .filter(|inner| !inner.contains([')', ']']) || has_open_bracket(&text[..text.len() - 1]));
            text = opened.unwrap_or(if has_open_bracket(inner) { text } else { inner });
        }
        after_lead(trim(text))
    }

    /// `text` as something that is true or false.
    fn claim(&mut self, text: &str) -> Option<Term> {
        use Builtin::{Add, Divide, Lookup, Multiply, Negate, Remainder, Subtract};
        if (self.vocabulary.ends_open(text) && !text.ends_with('>')) || after_lead(text).len() < text.len() {
            return None;
        }
        let term = self.parser.condition(self.terms, text).ok()?;
        let syntax = self.language.syntax();
        let is_operator = |&side: &Term| matches!(self.terms.view(side), View::Node(one, _) if syntax.constructor(one).meaning.is_some());
        match self.terms.view(term) {
            View::Call(Builtin::Equal | Builtin::NotEqual, sides) if sides.iter().any(is_operator) => None,
            // `1 and 2` are the numbers of lines.
            View::Call(Builtin::And | Builtin::Or, sides)
                if sides.iter().any(|&side| self.terms.view(side) == View::Integer) =>
            {
                None
            }
            View::Call(Add | Subtract | Multiply | Divide | Remainder | Negate | Lookup, _) => None,
            View::Call(..) => Some(term),
            _ => None,
        }
    }

    /// `7 > 5 is true`, and `m(x) = 7` where `m` is only the rule's name for the memory.
    fn in_words(&mut self, text: &str) -> Option<Term> {
        let syntax = self.language.syntax();
        let (name, rest) = text.split_at(name_length(text));
        let is_memory = |sort| {
            let info = syntax.sort(sort);
            matches!(info.kind, SortKind::Map { .. })
                && (info.abbreviation == name || info.names.iter().any(|one| one == name))
        };
        let (left, right) = if !self.abbreviations.contains(name) && syntax.sorts().any(is_memory) {
            let (key, rest) = rest.strip_prefix('(')?.split_once(')')?;
            (key, trim(rest).strip_prefix('=')?)
        } else {
            let at = find_word(text, "is").next().filter(|_| !syntax.is_keyword("is"))?;
            let left = &text[..at];
            (Some(left).filter(|left| left.contains(|c: char| c.is_ascii_digit() || c == '('))?, &text[at + 2..])
        };
        let sides = [self.parser.condition(self.terms, left).ok()?, self.parser.condition(self.terms, right).ok()?];
        Some(self.terms.call(Builtin::Equal, &sides))
    }
}
