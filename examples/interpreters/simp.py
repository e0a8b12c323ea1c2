"""A SIMP interpreter for `bigstep test --interpreter 'python3 simp.py'`.

It reads a memory and a program, one a line, and prints the final memory or `stuck`.
The parser turns each phrase into a function that runs it.
"""

from __future__ import annotations

import operator
import re
from collections.abc import Callable

Memory = dict[str, int]
Expression = Callable[[Memory], int]
Condition = Callable[[Memory], bool]
Command = Callable[[Memory], None]
Operators = dict[str, Callable[[int, int], int]]


def divide(a: int, b: int) -> int:
    """Truncates toward zero, which Python's own division does not."""
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


SUMS: Operators = {"+": operator.add, "-": operator.sub}
PRODUCTS: Operators = {"*": operator.mul, "/": divide, "%": lambda a, b: a - b * divide(a, b)}
RELATIONS: dict[str, Callable[[int, int], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "!=": operator.ne,
}


def binary(apply: Callable[[int, int], int], left: Expression, right: Expression) -> Expression:
    return lambda m: apply(left(m), right(m))


class Parser:
    def __init__(self, text: str) -> None:
        self.tokens: list[str] = [*re.findall(r"\w+|[:<>!]=|\S", text), ""]
        self.at = 0

    def take(self) -> str:
        self.at += 1
        return self.tokens[self.at - 1]

    def eat(self, token: str) -> bool:
        return self.tokens[self.at] == token and self.take() == token

    def expect(self, token: str) -> None:
        if not self.eat(token):
            raise SyntaxError(f"expected {token!r}, found {self.tokens[self.at]!r}")

    def commands(self, closer: str | None = None) -> Command:
        parts = [self.command()]
        while self.eat(";"):
            parts.append(self.command())
        if closer is not None:
            self.expect(closer)

        def run(m: Memory) -> None:
            for part in parts:
                part(m)

        return run

    def command(self) -> Command:
        if self.eat("skip"):
            return lambda m: None
        if self.eat("("):
            return self.commands(")")
        if self.eat("if"):
            guard, yes, no = self.condition("then"), self.commands("else"), self.commands("fi")
            return lambda m: yes(m) if guard(m) else no(m)
        if self.eat("while"):
            return self.loop()
        if self.eat("let"):
            return self.let()
        name = self.take()
        self.expect(":=")
        value = self.sum()
        return lambda m: m.update({name: value(m)})

    def loop(self) -> Command:
        guard, body = self.condition("do"), self.commands("od")

        def run(m: Memory) -> None:
            while guard(m):
                body(m)

        return run

    def let(self) -> Command:
        name = self.take()
        self.expect("=")
        value = self.sum()
        self.expect("in")
        body = self.commands()

        def run(m: Memory) -> None:
            before = dict(m)
            m[name] = value(m)
            body(m)
            del m[name]
            if name in before:
                m[name] = before[name]

        return run

    def condition(self, closer: str) -> Condition:
        parts = [self.conjunction()]
        while self.eat("or"):
            parts.append(self.conjunction())
        self.expect(closer)
        return lambda m: any(part(m) for part in parts)

    def conjunction(self) -> Condition:
        parts = [self.literal()]
        while self.eat("&"):
            parts.append(self.literal())
        return lambda m: all(part(m) for part in parts)

    def literal(self) -> Condition:
        if self.eat("not"):
            operand = self.literal()
            return lambda m: not operand(m)
        if self.tokens[self.at] in ("true", "false"):
            truth = self.take() == "true"
            return lambda m: truth
        # A parenthesis may open a comparison's left side, or a whole condition.
        start = self.at
        try:
            left, holds, right = self.sum(), RELATIONS[self.take()], self.sum()
        except (SyntaxError, KeyError):
            self.at = start
            self.expect("(")
            return self.condition(")")
        return lambda m: holds(left(m), right(m))

    def sum(self) -> Expression:
        return self.chain(SUMS, lambda: self.chain(PRODUCTS, self.factor))

    def chain(self, operators: Operators, operand: Callable[[], Expression]) -> Expression:
        left = operand()
        while self.tokens[self.at] in operators:
            left = binary(operators[self.take()], left, operand())
        return left

    def factor(self) -> Expression:
        if self.eat("-"):
            operand = self.factor()
            return lambda m: -operand(m)
        if self.eat("("):
            inner = self.sum()
            self.expect(")")
            return inner
        token = self.take()
        return lambda m: int(token) if token.isdigit() else m[token]


def main() -> None:
    memory = {name: int(value) for name, value in re.findall(r"(\w+) -> (-?\d+)", input())}
    program = Parser(input()).commands("")
    try:
        program(memory)
    except (KeyError, ZeroDivisionError):
        print("stuck")
    else:
        print("{" + ", ".join(f"{name} -> {value}" for name, value in sorted(memory.items())) + "}")


if __name__ == "__main__":
    main()
