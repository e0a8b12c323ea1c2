//! A recursive-descent parser for SIMP as it is printed: one spelling of each token, and no comments.

use num_bigint::BigInt;

use super::{Command, Condition, Expression, Memory, Operator, Relation};

/// Parsing and running recurse on the tree, which cannot be deeper than its text is long.
const MAX_TOKENS: usize = 1000;
const KEYWORDS: [&str; 14] =
    ["true", "false", "or", "not", "skip", "if", "then", "else", "fi", "while", "do", "od", "let", "in"];
const SUMS: [(&str, Operator); 2] = [("+", Operator::Add), ("-", Operator::Subtract)];
const PRODUCTS: [(&str, Operator); 3] =
    [("*", Operator::Multiply), ("/", Operator::Divide), ("%", Operator::Remainder)];
const RELATIONS: [(&str, Relation); 6] = [
    ("<", Relation::Less),
    ("<=", Relation::LessOrEqual),
    (">", Relation::Greater),
    (">=", Relation::GreaterOrEqual),
    ("=", Relation::Equal),
    ("!=", Relation::NotEqual),
];

impl Command {
    /// Reads a command of up to 1,000 tokens, as bigstep prints it.
    pub fn parse(text: &str) -> Option<Command> {
        whole(text, Tokens::command)
    }
}

impl Condition {
    /// Reads a boolean expression of up to 1,000 tokens, as bigstep prints it.
    pub fn parse(text: &str) -> Option<Condition> {
        whole(text, Tokens::disjunction)
    }
}

impl Expression {
    /// Reads an expression of up to 1,000 tokens, as bigstep prints it.
    pub fn parse(text: &str) -> Option<Expression> {
        whole(text, Tokens::sum)
    }
}

/// Reads `{x -> 7, y -> -5}`.
pub fn parse_memory(text: &str) -> Option<Memory> {
    let entry = |entry: &str| {
        let (name, value) = entry.split_once("->")?;
        Some((whole(name, Tokens::name)?, value.trim().parse().ok()?))
    };
    let entries = text.trim().strip_prefix('{')?.strip_suffix('}')?.trim();
    entries.split_terminator(',').map(entry).collect()
}

fn whole<'a, T>(text: &'a str, read: fn(&mut Tokens<'a>) -> Option<T>) -> Option<T> {
    let mut all = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let length = match rest.find(|c: char| !c.is_alphanumeric() && c != '_') {
            Some(0) if [":=", "<=", ">=", "!="].iter().any(|pair| rest.starts_with(pair)) => 2,
            Some(0) => first.len_utf8(),
            word => word.unwrap_or(rest.len()),
        };
        all.push(&rest[..length]);
        rest = rest[length..].trim_start();
    }
    let mut tokens = (all.len() <= MAX_TOKENS).then_some(Tokens { all, next: 0 })?;
    read(&mut tokens).filter(|_| tokens.next == tokens.all.len())
}

struct Tokens<'a> {
    all: Vec<&'a str>,
    next: usize,
}

impl Tokens<'_> {
    fn take<T>(&mut self, read: impl FnOnce(&str) -> Option<T>) -> Option<T> {
        read(self.all.get(self.next)?).inspect(|_| self.next += 1)
    }

    fn expect(&mut self, text: &str) -> Option<&mut Self> {
        self.take(|token| (token == text).then_some(()))?;
        Some(self)
    }

    fn eat(&mut self, text: &str) -> bool {
        self.expect(text).is_some()
    }

    fn one_of<T: Copy>(&mut self, table: &[(&str, T)]) -> Option<T> {
        self.take(|token| table.iter().find(|(text, _)| *text == token).map(|&(_, meaning)| meaning))
    }

    fn closed_by<T>(&mut self, closer: &str, read: fn(&mut Self) -> Option<T>) -> Option<T> {
        read(self).filter(|_| self.eat(closer))
    }

    fn name(&mut self) -> Option<String> {
        self.take(|token| {
            (token.starts_with(char::is_alphabetic) && !KEYWORDS.contains(&token)).then(|| token.to_owned())
        })
    }

    fn command(&mut self) -> Option<Command> {
        let first = if self.eat("skip") {
            Command::Skip
        } else if self.eat("(") {
            self.closed_by(")", Self::command)?
        } else if self.eat("if") {
            let guard = self.closed_by("then", Self::disjunction)?;
            Command::If(
                guard,
                self.closed_by("else", Self::command)?.into(),
                self.closed_by("fi", Self::command)?.into(),
            )
        } else if self.eat("while") {
            Command::While(self.closed_by("do", Self::disjunction)?, self.closed_by("od", Self::command)?.into())
        } else if self.eat("let") {
            Command::Let(self.closed_by("=", Self::name)?, self.closed_by("in", Self::sum)?, self.command()?.into())
        } else {
            Command::Assign(self.closed_by(":=", Self::name)?, self.sum()?)
        };
        Some(if self.eat(";") { Command::Sequence(first.into(), self.command()?.into()) } else { first })
    }

    fn disjunction(&mut self) -> Option<Condition> {
        let left = self.conjunction()?;
        Some(if self.eat("or") { Condition::Or(left.into(), self.disjunction()?.into()) } else { left })
    }

    fn conjunction(&mut self) -> Option<Condition> {
        let left = self.literal()?;
        Some(if self.eat("&") { Condition::And(left.into(), self.conjunction()?.into()) } else { left })
    }

    fn literal(&mut self) -> Option<Condition> {
        if self.eat("not") {
            return Some(Condition::Not(self.literal()?.into()));
        }
        if let Some(truth) = self.one_of(&[("true", true), ("false", false)]) {
            return Some(Condition::Constant(truth));
        }
        // A parenthesis may open a comparison's left side, or a whole condition.
        let start = self.next;
        if let Some((left, relation)) = self.sum().and_then(|left| Some((left, self.one_of(&RELATIONS)?))) {
            return Some(Condition::Compare(left, relation, self.sum()?));
        }
        self.next = start;
        self.expect("(")?.closed_by(")", Self::disjunction)
    }

    fn sum(&mut self) -> Option<Expression> {
        self.chain(&SUMS, |tokens| tokens.chain(&PRODUCTS, Self::factor))
    }

    fn chain(
        &mut self,
        operators: &[(&str, Operator)],
        operand: fn(&mut Self) -> Option<Expression>,
    ) -> Option<Expression> {
        let mut left = operand(self)?;
        while let Some(operator) = self.one_of(operators) {
            left = Expression::Binary(left.into(), operator, operand(self)?.into());
        }
        Some(left)
    }

    fn factor(&mut self) -> Option<Expression> {
        if self.eat("-") {
            Some(Expression::Negation(self.factor()?.into()))
        } else if self.eat("(") {
            self.closed_by(")", Self::sum)
        } else {
            let number = self.take(|token| token.parse::<BigInt>().ok()).map(Expression::Number);
            number.or_else(|| self.name().map(Expression::Variable))
        }
    }
}
