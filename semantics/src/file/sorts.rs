//! Builds the sorts, productions and judgments of a language from its declarations.

use super::Source;
use super::declarations::{Declaration, Keyword, first_word, split_at_word};
use super::directives::{Levels, apply};
use super::notation::{Word, words};
use crate::syntax::tables::MAP_TOKENS;
use crate::syntax::words::name_length;
use crate::syntax::{Declared, MAX_CONSTRUCTORS, MAX_SORTS};
use crate::terms::Lean;
use crate::{
    Alternative, Builtin, Constructor, ConstructorInfo, Diagnostic, Item, Notation, Slot, Sort, SortInfo, SortKind,
    excerpt, is_blank,
};

const MAX_NOTATION_ITEMS: usize = 64;
const MAX_TOKENS: usize = 2000;

/// A line that declares a sort or adds to one: `E, F "expression" ::= rest`.
struct SortLine<'a> {
    names: Vec<&'a str>,
    noun: Option<&'a str>,
    sign: &'a str,
    rest: &'a str,
}

fn sort_line<'a>(source: Source, line: &'a str) -> Result<SortLine<'a>, Diagnostic> {
    let names_end = line.find(['"', ':', '+']).unwrap_or(line.len());
    let names: Vec<&str> = line[..names_end].split(',').map(|name| name.trim_matches(is_blank)).collect();
    if let Some(name) = names.iter().find(|name| name.is_empty() || name_length(name) != name.len()) {
        return Err(source
            .error(name, format!("`{}` cannot name a sort", excerpt(name)))
            .with_hint("a sort is declared as `E ::= ...` or `N, M : integer`"));
    }
    let after_names = &line[names_end..];
    let (noun, rest) = after_names
        .strip_prefix('"')
        .and_then(|quoted| quoted.split_once('"'))
        .map_or((None, after_names), |(noun, rest)| (Some(noun), rest));
    let rest = rest.trim_start_matches(is_blank);
    let sign = ["::=", "+=", ":"]
        .into_iter()
        .find(|sign| rest.starts_with(sign))
        .ok_or_else(|| source.error(rest, "expected `::=`, `+=` or `:`"))?;
    Ok(SortLine { names, noun, sign, rest: rest[sign.len()..].trim_matches(is_blank) })
}

struct Builder<'a> {
    source: Source<'a>,
    declared: Declared,
    levels: Levels<'a>,
}

/// The syntax that `layers` declare, and its associative operators.
pub(super) fn declare<'a>(
    source: Source<'a>,
    layers: &[Vec<Declaration<'a>>],
) -> Result<(Declared, Vec<(Constructor, Lean)>), Diagnostic> {
    let all = || layers.iter().flatten();
    let mut builder = Builder { source, declared: Declared::default(), levels: Levels::read(source, all())? };
    for layer in layers {
        // Names come first, so that a production may use a sort that is declared below it.
        let sort_lines = layer.iter().filter(|one| one.keyword == Keyword::Sort);
        let sorts = sort_lines
            .map(|one| Ok((sort_line(source, one.rest)?, &one.body)))
            .collect::<Result<Vec<_>, Diagnostic>>()?;
        let inherited = builder.declared.sorts.len();
        let ids = sorts.iter().map(|(line, _)| builder.name_sort(line, inherited)).collect::<Result<Vec<_>, _>>()?;
        for ((line, body), sort) in sorts.iter().zip(ids) {
            if line.sign == ":" {
                builder.built_in_sort(sort, line)?
            } else {
                builder.alternatives(sort, line.rest, body)?
            }
        }
        for removed in layer.iter().filter(|one| one.keyword == Keyword::RemovedJudgment) {
            let form = split_at_word(removed.rest, "given").map_or(removed.rest, |(form, _)| form);
            let written = words(source, &builder.declared, form)?;
            builder.declared.notation(&written);
        }
        layer.iter().filter(|one| one.keyword == Keyword::Judgment).try_for_each(|one| builder.judgment(one.rest))?;
    }
    let Builder { mut declared, levels, .. } = builder;
    super::subsets::recognise(&mut declared);
    levels.give_to_tokens(source, &mut declared)?;
    let associative = apply(source, &mut declared, all())?;
    super::lists::recognise(&mut declared);
    Ok((declared, associative))
}

impl<'a> Builder<'a> {
    fn sort_named(&self, name: &str) -> Result<Sort, Diagnostic> {
        self.declared.sort_of_metavariable(name).ok_or_else(|| {
            self.source
                .error(name, format!("there is no sort `{}`", excerpt(name)))
                .with_hint(format!("declare it under `syntax`, as `{} ::= ...`", excerpt(name)))
        })
    }

    fn name_sort(&mut self, line: &SortLine, inherited: usize) -> Result<Sort, Diagnostic> {
        let owner =
            |name: &str| self.declared.sorts.iter().position(|sort| sort.names.iter().any(|known| known == name));
        let known = if line.sign == "+=" { Some(self.sort_named(line.names[0])?.index()) } else { None };
        if let Some(name) = line.names.iter().find(|name| owner(name).is_some_and(|sort| Some(sort) != known)) {
            let place = if owner(name) < Some(inherited) { " by the extended language" } else { "" };
            return Err(self
                .source
                .error(name, format!("`{name}` is already declared{place}"))
                .with_hint(format!("to add alternatives, write `{name} += ...`")));
        }
        if known.is_none() && self.declared.sorts.len() == MAX_SORTS {
            return Err(self.source.error(line.names[0], format!("a language may have at most {MAX_SORTS} sorts")));
        }
        let new_names: Vec<String> =
            line.names.iter().filter(|name| owner(name).is_none()).map(|&name| name.into()).collect();
        let index = known.unwrap_or_else(|| {
            let name = line.names[0];
            let noun = line.noun.map_or_else(|| format!("term of sort {name}"), str::to_owned);
            let kind = SortKind::Constructed(Vec::new());
            self.declared.sorts.push(SortInfo {
                names: Vec::new(),
                noun,
                abbreviation: name.into(),
                kind,
                span: self.source.span(name),
            });
            self.declared.sorts.len() - 1
        });
        self.declared.sorts[index].names.extend(new_names);
        Ok(Sort::new(index))
    }

    fn built_in_sort(&mut self, sort: Sort, line: &SortLine) -> Result<(), Diagnostic> {
        let (name, rest) = first_word(line.rest);
        let arguments: Vec<&str> = rest.split(is_blank).filter(|word| !word.is_empty()).collect();
        let kind = match (name, &arguments[..]) {
            ("identifier", []) => SortKind::Identifier { primes: false },
            ("identifier", ["with", "primes"]) => SortKind::Identifier { primes: true },
            ("integer", []) => SortKind::Integer,
            ("natural", []) => SortKind::Natural,
            ("boolean", [] | [_, "|", _]) => {
                let [yes, no] = if let [yes, _, no] = arguments[..] { [yes, no] } else { ["true", "false"] };
                self.declared.booleans = Some([self.declared.token(yes), self.declared.token(no)]);
                SortKind::Boolean
            }
            ("map", &[key, arrow, value]) => {
                MAP_TOKENS.iter().for_each(|text| _ = self.declared.token(text));
                SortKind::Map {
                    key: self.sort_named(key)?,
                    value: self.sort_named(value)?,
                    arrow: self.declared.token(arrow),
                }
            }
            _ => {
                return Err(self.source.error(line.rest, format!("`{}` is not a built-in sort", excerpt(line.rest))).with_hint(
                    "write `identifier`, `identifier with primes`, `integer`, `natural`, `boolean true | false` or `map I -> N`; a grammar starts with `::=`",
                ));
            }
        };
        let info = &mut self.declared.sorts[sort.index()];
        if line.noun.is_none() {
            info.noun = if name == "natural" { "natural number" } else { name }.into();
        }
        info.kind = kind;
        Ok(())
    }

    fn alternatives(&mut self, sort: Sort, first_line: &'a str, body: &[&'a str]) -> Result<(), Diagnostic> {
        let mut all = Vec::new();
        for line in [first_line].iter().chain(body) {
            all.extend(words(self.source, &self.declared, line)?);
        }
        for written in all.split(|word| word.is("|")).filter(|written| !written.is_empty()) {
            let alternative = self.alternative(written)?;
            match &mut self.declared.sorts[sort.index()].kind {
                SortKind::Constructed(known) if known.contains(&alternative) => {}
                SortKind::Constructed(known) => known.push(alternative),
                _ => return Err(self.source.error(first_line, "a built-in sort cannot have alternatives")),
            }
        }
        Ok(())
    }

    fn alternative(&mut self, written: &[Word<'a>]) -> Result<Alternative, Diagnostic> {
        let is_annotation =
            |word: &Word| !word.is_quoted && word.text.starts_with('@') && name_length(&word.text[1..]) > 0;
        let (body, mut annotations) = written.split_at(written.iter().position(is_annotation).unwrap_or(written.len()));
        let (mut notation, slots) = self.declared.notation(body);
        let is_token = |item: Item, text: &str| matches!(item, Item::Token(token) if self.declared.tokens[token.index()].text() == text);
        let mut is_group = matches!(notation.items[..], [(open, _), (Item::Slot(_), _), (close, _)] if is_token(open, "(") && is_token(close, ")"));
        let mut binders = Vec::new();
        while let [annotation, rest @ ..] = annotations {
            annotations = rest;
            match (annotation.text, rest) {
                ("@group", _) if slots.len() == 1 && notation.items.len() > 1 => is_group = true,
                ("@binds", [open, name, comma, scope, close, rest @ ..])
                    if open.is("(") && comma.is(",") && close.is(")") =>
                {
                    binders.push((self.slot_named(&slots, name.text)?, self.slot_named(&slots, scope.text)?));
                    annotations = rest;
                }
                (text, _) if is_annotation(annotation) && text != "@binds" && text != "@group" => {
                    notation.level = Some(self.levels.named(self.source, &text[1..])?)
                }
                (text, _) => {
                    return Err(self
                        .source
                        .error(text, "expected `@LEVEL`, `@binds(x, e)`, `@group` (round one part) or `|`"));
                }
            }
        }
        Ok(match (&notation.items[..], &slots[..]) {
            ([_], [inner]) => Alternative::Includes(inner.sort),
            (_, [inner]) if is_group => Alternative::Group(inner.sort, notation),
            _ => Alternative::Construct(self.constructor(written[0].text, notation, slots, binders)?),
        })
    }

    fn slot_named(&self, slots: &[Slot], name: &str) -> Result<usize, Diagnostic> {
        match (0..slots.len()).filter(|&slot| slots[slot].name == name).collect::<Vec<_>>()[..] {
            [slot] => Ok(slot),
            [] => Err(self.source.error(name, format!("there is no part `{}` here", excerpt(name)))),
            _ => Err(self
                .source
                .error(name, format!("several parts are called `{name}`"))
                .with_hint(format!("tell them apart with primes or digits: `{name}'`, `{name}1`"))),
        }
    }

    /// The same production in two sorts is one constructor, so that a value can also be an expression.
    fn constructor(
        &mut self,
        at: &str,
        notation: Notation,
        slots: Vec<Slot>,
        binders: Vec<(usize, usize)>,
    ) -> Result<Constructor, Diagnostic> {
        let declared = &mut self.declared;
        if let Some(known) =
            declared.constructor_written(&notation, &slots).filter(|known| !declared.judgments.contains(known))
        {
            // It binds what either of its declarations says.
            let own = &mut declared.constructors[known.index()].binders;
            binders.into_iter().for_each(|binder| own.extend((!own.contains(&binder)).then_some(binder)));
            return Ok(known);
        }
        self.new_constructor(at, notation, slots, binders)
    }

    fn new_constructor(
        &mut self,
        at: &str,
        notation: Notation,
        slots: Vec<Slot>,
        binders: Vec<(usize, usize)>,
    ) -> Result<Constructor, Diagnostic> {
        let declared = &mut self.declared;
        if declared.constructors.len() == MAX_CONSTRUCTORS
            || notation.items.len() > MAX_NOTATION_ITEMS
            || declared.tokens.len() > MAX_TOKENS
        {
            let message = format!(
                "a language may have at most {MAX_CONSTRUCTORS} productions of {MAX_NOTATION_ITEMS} symbols, and {MAX_TOKENS} tokens"
            );
            return Err(self.source.error(at, message));
        }
        let meaning = match notation.items[..] {
            [(Item::Token(token), _)] => Builtin::operator(declared.tokens[token.index()].text()),
            _ => None,
        };
        declared.constructors.push(ConstructorInfo {
            slots,
            notations: vec![notation],
            meaning,
            binders,
            span: self.source.span(at),
            binding: None,
            empty_tail: None,
        });
        Ok(Constructor::new(declared.constructors.len() - 1))
    }

    fn judgment(&mut self, line: &'a str) -> Result<(), Diagnostic> {
        let (form, given) = split_at_word(line, "given").unwrap_or((line, ""));
        let written = words(self.source, &self.declared, form)?;
        let (notation, mut slots) = self.declared.notation(&written);
        if slots.is_empty() {
            return Err(self
                .source
                .error(form, "this judgment has no metavariable")
                .with_hint("declare its sorts under `syntax`"));
        }
        for name in given.split(|c| c == ',' || is_blank(c)).filter(|name| !name.is_empty()) {
            let slot = self.slot_named(&slots, name)?;
            slots[slot].given = true;
        }
        if self
            .declared
            .constructor_written(&notation, &slots)
            .is_some_and(|known| self.declared.judgments.contains(&known))
        {
            return Err(self.source.error(form, "this judgment is already declared"));
        }
        let form = self.new_constructor(form, notation, slots, Vec::new())?;
        self.declared.judgments.push(form);
        Ok(())
    }
}

impl Declared {
    /// The constructor that has this notation, spacing and names apart.
    pub(super) fn constructor_written(&self, notation: &Notation, slots: &[Slot]) -> Option<Constructor> {
        let same = |known: &Notation, known_slots: &[Slot]| {
            known.items.len() == notation.items.len()
                && known.items.iter().zip(&notation.items).all(|pair| match pair {
                    ((Item::Slot(old), _), (Item::Slot(new), _)) => known_slots[*old].sort == slots[*new].sort,
                    ((old, _), (new, _)) => old == new,
                })
        };
        self.constructors
            .iter()
            .rposition(|info| info.notations.iter().any(|known| same(known, &info.slots)))
            .map(Constructor::new)
    }
}
