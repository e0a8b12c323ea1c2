//! The vocabulary: symbols, productions and precedence.

macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            #[inline]
            pub(crate) const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            /// Its number, counted from 0 in order of creation.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
pub(crate) use index_type;

index_type! {
    /// A kind of token.
    Terminal
}
index_type! {
    /// A syntactic category.
    Nonterminal
}
index_type! {
    /// Names one production of a grammar.
    ProductionId
}

impl Terminal {
    /// The end of the input, `$`. Every grammar has it.
    pub const END: Terminal = Terminal(0);
}

/// What a right-hand side is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// A token.
    Terminal(Terminal),
    /// A syntactic category.
    Nonterminal(Nonterminal),
}

impl Symbol {
    /// The terminal, if it is one.
    pub fn terminal(self) -> Option<Terminal> {
        match self {
            Symbol::Terminal(terminal) => Some(terminal),
            Symbol::Nonterminal(_) => None,
        }
    }

    /// The nonterminal, if it is one.
    pub fn nonterminal(self) -> Option<Nonterminal> {
        match self {
            Symbol::Terminal(_) => None,
            Symbol::Nonterminal(nonterminal) => Some(nonterminal),
        }
    }
}

impl From<Terminal> for Symbol {
    fn from(terminal: Terminal) -> Self {
        Symbol::Terminal(terminal)
    }
}

impl From<Nonterminal> for Symbol {
    fn from(nonterminal: Nonterminal) -> Self {
        Symbol::Nonterminal(nonterminal)
    }
}

/// How operators of one level group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Associativity {
    /// `a - b - c` is `(a - b) - c`.
    Left,
    /// `a ; b ; c` is `a ; (b ; c)`.
    Right,
    /// `a < b < c` is an error.
    NonAssoc,
}

/// The precedence of a terminal or a production, as in yacc.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Precedence {
    /// A higher level binds tighter.
    pub level: u32,
    /// How equal levels group.
    pub associativity: Associativity,
}

/// One alternative of a nonterminal.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Production {
    /// The nonterminal that it defines.
    pub lhs: Nonterminal,
    /// Its symbols; none for ε.
    pub rhs: Vec<Symbol>,
    /// What it weighs against a token in a shift/reduce conflict.
    pub precedence: Option<Precedence>,
}

/// A context-free grammar with precedence and any number of start symbols.
#[derive(Clone, Debug)]
pub struct Grammar {
    terminal_names: Vec<String>,
    precedences: Vec<Option<Precedence>>,
    nonterminal_names: Vec<String>,
    alternatives: Vec<Vec<ProductionId>>,
    productions: Vec<Production>,
    starts: Vec<Nonterminal>,
    /// The start symbol's productions were written with a closing `$`.
    end_marked: bool,
}

impl Default for Grammar {
    fn default() -> Self {
        Self::new()
    }
}

impl Grammar {
    /// A grammar with nothing but [`Terminal::END`].
    pub fn new() -> Self {
        Grammar {
            terminal_names: vec!["$".to_owned()],
            precedences: vec![None],
            nonterminal_names: Vec::new(),
            alternatives: Vec::new(),
            productions: Vec::new(),
            starts: Vec::new(),
            end_marked: false,
        }
    }

    /// Adds a terminal. It is a fresh one even if the name is taken.
    pub fn add_terminal(&mut self, name: &str) -> Terminal {
        self.terminal_names.push(name.to_owned());
        self.precedences.push(None);
        Terminal::new(self.terminal_names.len() - 1)
    }

    /// Adds a nonterminal. It is a fresh one even if the name is taken.
    pub fn add_nonterminal(&mut self, name: &str) -> Nonterminal {
        self.nonterminal_names.push(name.to_owned());
        self.alternatives.push(Vec::new());
        Nonterminal::new(self.nonterminal_names.len() - 1)
    }

    /// Adds a production with exactly the given precedence.
    pub fn add_production(
        &mut self,
        lhs: Nonterminal,
        rhs: Vec<Symbol>,
        precedence: Option<Precedence>,
    ) -> ProductionId {
        let id = ProductionId::new(self.productions.len());
        self.productions.push(Production { lhs, rhs, precedence });
        self.alternatives[lhs.index()].push(id);
        id
    }

    /// Makes a nonterminal a start symbol, if it is not one yet.
    pub fn add_start(&mut self, start: Nonterminal) {
        if !self.starts.contains(&start) {
            self.starts.push(start);
        }
    }

    /// Gives a terminal its precedence.
    pub fn set_precedence(&mut self, terminal: Terminal, precedence: Precedence) {
        self.precedences[terminal.index()] = Some(precedence);
    }

    /// A terminal's precedence.
    pub fn precedence(&self, terminal: Terminal) -> Option<Precedence> {
        self.precedences[terminal.index()]
    }

    /// The production of that number.
    #[inline]
    pub fn production(&self, id: ProductionId) -> &Production {
        &self.productions[id.index()]
    }

    /// Every production, in order.
    pub fn productions(&self) -> impl ExactSizeIterator<Item = (ProductionId, &Production)> {
        let numbered = self.productions.iter().enumerate();
        numbered.map(|(index, production)| (ProductionId::new(index), production))
    }

    /// The productions of one nonterminal, in order.
    pub fn alternatives(&self, nonterminal: Nonterminal) -> &[ProductionId] {
        &self.alternatives[nonterminal.index()]
    }

    /// The start symbols, in order.
    pub fn starts(&self) -> &[Nonterminal] {
        &self.starts
    }

    /// Every terminal, [`Terminal::END`] first.
    pub fn terminals(&self) -> impl ExactSizeIterator<Item = Terminal> + Clone + use<> {
        (0..self.terminal_names.len()).map(Terminal::new)
    }

    /// Every nonterminal.
    pub fn nonterminals(&self) -> impl ExactSizeIterator<Item = Nonterminal> + Clone + use<> {
        (0..self.nonterminal_names.len()).map(Nonterminal::new)
    }

    /// The name that a terminal was added with.
    pub fn terminal_name(&self, terminal: Terminal) -> &str {
        &self.terminal_names[terminal.index()]
    }

    /// The name that a nonterminal was added with.
    pub fn nonterminal_name(&self, nonterminal: Nonterminal) -> &str {
        &self.nonterminal_names[nonterminal.index()]
    }

    /// The name of either kind of symbol.
    pub fn name(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Terminal(terminal) => self.terminal_name(terminal),
            Symbol::Nonterminal(nonterminal) => self.nonterminal_name(nonterminal),
        }
    }

    /// Symbols by name with spaces between, or `ε` for none.
    pub(crate) fn show(&self, symbols: &[Symbol]) -> String {
        let names: Vec<&str> = symbols.iter().map(|&symbol| self.name(symbol)).collect();
        if names.is_empty() { "ε".to_owned() } else { names.join(" ") }
    }

    /// `E → E + T`.
    pub(crate) fn show_production(&self, id: ProductionId) -> String {
        let Production { lhs, rhs, .. } = self.production(id);
        format!("{} → {}", self.nonterminal_name(*lhs), self.show(rhs))
    }

    /// A token in a sentence: quoted, or "the end of the input".
    pub(crate) fn describe(&self, terminal: Terminal) -> String {
        match terminal {
            Terminal::END => "the end of the input".to_owned(),
            _ => format!("`{}`", self.terminal_name(terminal)),
        }
    }

    pub(crate) fn names(&self, terminals: impl IntoIterator<Item = Terminal>) -> Vec<String> {
        let name = |terminal| self.terminal_name(terminal).to_owned();
        terminals.into_iter().map(name).collect()
    }

    /// Every terminal in the order of tables, with `$` last.
    pub(crate) fn columns(&self) -> impl Iterator<Item = Terminal> + Clone + use<> {
        self.terminals().skip(1).chain([Terminal::END])
    }

    pub(crate) fn has_precedence(&self) -> bool {
        self.precedences.iter().any(Option::is_some)
    }

    pub(crate) fn set_production_precedence(&mut self, id: ProductionId, to: Option<Precedence>) {
        self.productions[id.index()].precedence = to;
    }

    pub(crate) fn clear_precedence(&mut self) {
        self.precedences.fill(None);
        self.productions.iter_mut().for_each(|p| p.precedence = None);
    }

    pub(crate) fn set_only_start(&mut self, start: Nonterminal) {
        self.end_marked &= self.starts[0] == start;
        self.starts = vec![start];
    }

    pub(crate) fn mark_end(&mut self) {
        self.end_marked = true;
    }

    /// Whether only the end of the input can follow a production, by the way it was written.
    pub(crate) fn ends_input(&self, id: ProductionId) -> bool {
        self.end_marked && self.production(id).lhs == self.starts[0]
    }
}
