//! A language's syntax as data: sorts, constructors, tokens and how each is written.

mod membership;
pub(crate) mod moves;
pub(crate) mod spellings;
pub(crate) mod tables;
pub(crate) mod words;

use bigstep_grammar::Precedence;

use crate::terms::head;
use crate::{Builtin, Span, Term, Terms};
use tables::Tables;

macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(std::num::NonZeroU16);

        impl $name {
            #[inline]
            pub(crate) fn new(index: usize) -> $name {
                $name(std::num::NonZeroU16::MIN.saturating_add(index as u16))
            }

            /// Its number, from 0 in order of declaration.
            #[inline]
            pub fn index(self) -> usize {
                usize::from(self.0.get()) - 1
            }
        }
    };
}

index_type!(
    /// A syntactic category, such as expressions or memories.
    Sort
);
index_type!(
    /// A way to build a term, or a form of judgment.
    Constructor
);
index_type!(
    /// A keyword or symbol.
    Token
);

pub(crate) const MAX_SORTS: usize = 64;
pub(crate) const MAX_CONSTRUCTORS: usize = 2000;

impl Constructor {
    /// The [`Terms::head`] of the terms that it builds.
    #[inline]
    pub fn head(self) -> usize {
        head::FIRST_CONSTRUCTOR + self.index()
    }
}

/// What a sort's terms are.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SortKind {
    /// Names.
    Identifier {
        /// Whether a name may also start with `_` and hold `'`, as in ML.
        primes: bool,
    },
    /// Integers. `-2` is one numeral.
    Integer,
    /// Integers from zero up.
    Natural,
    /// The two truth values.
    Boolean,
    /// Finite maps, written `{key -> value, ...}`.
    Map {
        /// The sort of the keys.
        key: Sort,
        /// The sort of the values.
        value: Sort,
        /// What stands between a key and its value.
        arrow: Token,
    },
    /// The terms that these alternatives give.
    Constructed(Vec<Alternative>),
}

/// One alternative of a sort's grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Alternative {
    /// Every term of another sort.
    Includes(Sort),
    /// Brackets round a term of this sort, which leave no trace.
    Group(Sort, Notation),
    /// A construct.
    Construct(Constructor),
    /// A construct of a wider sort, when its parts are of these sorts.
    Restriction(Constructor, Vec<Sort>),
}

impl Alternative {
    /// The constructor, for an [`Alternative::Construct`].
    pub fn construct(&self) -> Option<Constructor> {
        if let Alternative::Construct(constructor) = self { Some(*constructor) } else { None }
    }
}

/// A sort's declaration.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SortInfo {
    /// The stems of its metavariables.
    pub names: Vec<String>,
    /// What messages call one of its terms: "expression".
    pub noun: String,
    /// The stem of the names that figures give to its terms.
    pub abbreviation: String,
    /// What its terms are.
    pub kind: SortKind,
    /// Where it is declared.
    pub span: Span,
}

impl SortInfo {
    /// The alternatives of a constructed sort; none for the other kinds.
    pub fn alternatives(&self) -> &[Alternative] {
        match &self.kind {
            SortKind::Constructed(alternatives) => alternatives,
            _ => &[],
        }
    }

    /// The noun with its article: "an expression".
    pub fn a_noun(&self) -> String {
        format!("{} {}", if self.noun.starts_with(['a', 'e', 'i', 'o', 'u']) { "an" } else { "a" }, self.noun)
    }
}

/// A token or a part, in a [`Notation`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    /// This token.
    Token(Token),
    /// The part with this number.
    Slot(usize),
}

/// One way to write a construct.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Notation {
    /// What is written, each with whether a space is printed before it.
    pub items: Vec<(Item, bool)>,
    /// The level named with `@`, if any.
    pub(crate) level: Option<Precedence>,
    /// The parts that this notation leaves out, and what they then are.
    pub(crate) implied: Vec<(usize, tables::Source)>,
}

/// One part of a construct or judgment.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Slot {
    /// The metavariable that the declaration writes there.
    pub name: String,
    /// Its sort.
    pub sort: Sort,
    /// For a judgment: whether this part is an input.
    pub given: bool,
}

/// A constructor's declaration.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ConstructorInfo {
    /// Its parts, in order.
    pub slots: Vec<Slot>,
    /// The ways to write it. The first is printed.
    pub notations: Vec<Notation>,
    /// For an operator: what `U op V` computes.
    pub meaning: Option<Builtin>,
    /// Pairs of slots: the name in the first is bound in the second.
    pub binders: Vec<(usize, usize)>,
    /// Where it is declared.
    pub span: Span,
    /// Set if it adds a binding to an ordered environment.
    pub(crate) binding: Option<Binding>,
    /// A part that is not printed, nor its comma, when it is this empty list.
    pub(crate) empty_tail: Option<(usize, Constructor)>,
}

/// The slots of a construct like `Env, x = v`, and the list that it starts from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Binding {
    pub rest: usize,
    pub key: usize,
    pub value: usize,
    pub empty: Constructor,
}

impl ConstructorInfo {
    /// For a judgment: whether the file says which parts are given.
    pub fn has_modes(&self) -> bool {
        self.slots.iter().any(|slot| slot.given)
    }
}

/// A token's declaration.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TokenInfo {
    /// The accepted spellings. The first is printed.
    pub spellings: Vec<String>,
    /// Its form in LaTeX's math mode, if the file gives one.
    pub latex: Option<String>,
    pub(crate) precedence: Option<Precedence>,
    /// The token may be left dangling before these tokens, and at the end.
    pub(crate) optional_before: Option<Vec<Token>>,
}

impl TokenInfo {
    /// The spelling that is printed.
    pub fn text(&self) -> &str {
        &self.spellings[0]
    }
}

/// The syntax as the language file declares it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Declared {
    pub sorts: Vec<SortInfo>,
    pub constructors: Vec<ConstructorInfo>,
    pub judgments: Vec<Constructor>,
    pub tokens: Vec<TokenInfo>,
    /// The tokens for true and false.
    pub booleans: Option<[Token; 2]>,
    /// What opens a comment, and what closes it if the line's end does not.
    pub comments: Vec<(String, Option<String>)>,
    /// Stems of metavariables, each with the stem that is shown in its place.
    pub renamed: Vec<(String, String)>,
}

impl Declared {
    pub fn token_spelled(&self, text: &str) -> Option<Token> {
        let printed = self.tokens.iter().position(|token| token.text() == text);
        printed
            .or_else(|| self.tokens.iter().position(|token| token.spellings.iter().any(|known| known == text)))
            .map(Token::new)
    }

    /// The tokens that the file declares as operators, with what they compute.
    pub fn operators(&self) -> impl Iterator<Item = (Token, Builtin)> {
        self.constructors.iter().filter_map(|info| match (info.meaning, &info.notations[0].items[..]) {
            (Some(builtin), &[(Item::Token(token), _)]) => Some((token, builtin)),
            _ => None,
        })
    }

    pub fn has_primes(&self) -> bool {
        self.sorts.iter().any(|sort| sort.kind == SortKind::Identifier { primes: true })
    }

    /// The metavariable `name` as it is shown.
    pub fn shown_name(&self, name: &str) -> String {
        self.renamed.iter().fold(name.to_owned(), |name, (old, new)| {
            if words::stem(&name) == old { name.replacen(old, new, 1) } else { name }
        })
    }

    pub fn sort_of_metavariable(&self, word: &str) -> Option<Sort> {
        let named = |stem: &str| self.sorts.iter().position(|sort| sort.names.iter().any(|name| name == stem));
        named(word).or_else(|| named(words::stem(word))).map(Sort::new)
    }
}

/// A language's syntax, with the tables that parse and print it.
#[derive(Clone, Debug)]
pub struct Syntax {
    pub(crate) declared: Declared,
    pub(crate) tables: Tables,
    pub(crate) logic: crate::logic::Logic,
}

impl Syntax {
    /// Every sort.
    pub fn sorts(&self) -> impl Iterator<Item = Sort> + use<> {
        (0..self.declared.sorts.len()).map(Sort::new)
    }

    /// The declaration of `sort`.
    #[inline]
    pub fn sort(&self, sort: Sort) -> &SortInfo {
        &self.declared.sorts[sort.index()]
    }

    /// The sort of the metavariable `name`, such as `E` or `m'`.
    pub fn sort_named(&self, name: &str) -> Option<Sort> {
        self.declared.sort_of_metavariable(name)
    }

    /// Every constructor, the forms of judgment included.
    pub fn constructors(&self) -> impl Iterator<Item = Constructor> + use<> {
        (0..self.declared.constructors.len()).map(Constructor::new)
    }

    /// The declaration of `constructor`.
    #[inline]
    pub fn constructor(&self, constructor: Constructor) -> &ConstructorInfo {
        &self.declared.constructors[constructor.index()]
    }

    /// The forms of judgment, in the file's order.
    pub fn judgments(&self) -> &[Constructor] {
        &self.declared.judgments
    }

    /// Every token.
    pub fn tokens(&self) -> impl Iterator<Item = Token> + use<> {
        (0..self.declared.tokens.len()).map(Token::new)
    }

    /// The declaration of `token`.
    pub fn token(&self, token: Token) -> &TokenInfo {
        &self.declared.tokens[token.index()]
    }

    /// For a map or a list of bindings: the sorts of its keys and its values.
    pub fn binding_sorts(&self, sort: Sort) -> Option<(Sort, Sort)> {
        if let SortKind::Map { key, value, .. } = self.sort(sort).kind {
            return Some((key, value));
        }
        let mut links =
            self.sort(sort).alternatives().iter().filter_map(Alternative::construct).map(|link| self.constructor(link));
        links
            .find_map(|link| link.binding.map(|binding| (link.slots[binding.key].sort, link.slots[binding.value].sort)))
    }

    /// The empty term of `sort`, if it is a map or a list.
    pub fn empty(&self, sort: Sort, terms: &mut Terms) -> Option<Term> {
        match self.sort(sort).kind {
            SortKind::Map { .. } => Some(terms.map(sort, &[])),
            _ => self.empty_list(sort).map(|empty| terms.node(empty, &[])),
        }
    }

    pub(crate) fn empty_list(&self, sort: Sort) -> Option<Constructor> {
        self.sort(sort).alternatives().iter().filter_map(Alternative::construct).find_map(|one| {
            let info = self.constructor(one);
            info.binding.map(|binding| binding.empty).or(info.notations[0].items.is_empty().then_some(one))
        })
    }

    /// Whether `word` is reserved, in any spelling.
    pub fn is_keyword(&self, word: &str) -> bool {
        self.declared.token_spelled(word).is_some()
    }

    /// The grammar that the parser's tables are built from.
    pub fn grammar(&self) -> &bigstep_grammar::Grammar {
        &self.tables.grammar
    }

    /// The parser's LALR(1) table.
    pub fn table(&self) -> &bigstep_grammar::Table {
        &self.tables.table
    }
}
