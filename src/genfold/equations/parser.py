"""The grammar, as one method a rule:

system    = statement { (";" | ",") statement }
statement = sum relation sum { relation sum } ["."]
sum       = term { ("+" | "-") term }
term      = ("+" | "-") term | product
product   = power { ("*" | "/") factor | power }
factor    = ("+" | "-") factor | power
power     = atom ["^" factor]
atom      = number | name | "(" sum ")" | function "(" sum { "," sum } ")"

A formula may also begin with a sum alone, which is its expression.
"""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from genfold.checks.errors import BadValueError, brief
from genfold.equations.readings import refuse_two_readings
from genfold.equations.refusal import MOST_CHARACTERS, MOST_DIGITS, MOST_NESTING, NotExact, Refusal
from genfold.equations.tokens import BRACKETS, RELATIONS, Token, tokenize
from genfold.equations.tree import (
    Call,
    Condition,
    Expression,
    Negative,
    Number,
    Pi,
    Power,
    Product,
    Reciprocal,
    Sum,
    Variable,
    show,
)

PI = ("pi", "π")

_SEPARATORS = (";", ",")
_LONGEST_HINT = 80


class Parsed(NamedTuple):
    expression: Expression | None
    conditions: tuple[Condition, ...]


def joined_text(text: str | Sequence[str]) -> str:
    texts = [text] if isinstance(text, str) else text
    if not isinstance(texts, Sequence) or not all(isinstance(part, str) for part in texts):
        raise BadValueError(f"an equation is a text or a list of texts, not {brief(text)}")
    return "; ".join(texts)


def parse(text: str) -> tuple[Condition, ...]:
    """Read the conditions of an equation over integers, or raise a `Refusal`."""
    tokens = _checked_tokens(text, constants=())
    if function := next((token for token in tokens if token.kind == "function"), None):
        raise NotExact(
            function.at,
            f"{function.text} is a function, which gf.formula has and gf.equation has not",
        )
    return tuple(_Parser(tokens).system())


def parse_formula(text: str, *, has_pi: bool = True) -> Parsed:
    """Read a formula: perhaps an expression, and then any conditions."""
    constants = PI if has_pi else ()
    return _Parser(_checked_tokens(text, constants), constants).formula()


def has_function(text: str) -> bool:
    with suppress(Refusal):  # it will be refused again, where the text is shown
        return any(token.kind == "function" for token in tokenize(text[:MOST_CHARACTERS]))
    return False


def _checked_tokens(text: str, constants: Collection[str]) -> list[Token]:
    if len(text) > MOST_CHARACTERS:
        raise Refusal(
            MOST_CHARACTERS,
            f"the text is past the limit of {MOST_CHARACTERS:,} characters: "
            "use genfold.Problem for a problem this large",
        )
    tokens = tokenize(text)
    refuse_two_readings(tokens, constants)
    return tokens


class _Parser:
    """A cursor over the tokens. It changes as it reads, but it never outlives `parse`."""

    def __init__(self, tokens: list[Token], constants: Collection[str] = ()) -> None:
        self.constants = constants
        self.unread = tokens[::-1]
        self.depth = 0

    @property
    def next(self) -> Token:
        return self.unread[-1]

    @property
    def found(self) -> str:
        return "the end" if self.next.kind == "end" else brief(self.next.text)

    def take(self, *kinds: str) -> Token | None:
        return self.unread.pop() if self.unread[-1].kind in kinds else None

    def formula(self) -> Parsed:
        while self.take(*_SEPARATORS):
            pass
        whole, expression = self.unread.copy(), self.sum()
        if self.next.kind not in (*_SEPARATORS, "end"):  # it was the left side of a condition
            self.unread = whole
            return Parsed(None, tuple(self.system()))
        return Parsed(expression, tuple(self.system()))

    def system(self) -> list[Condition]:
        conditions: list[Condition] = []
        while self.next.kind != "end":
            if not self.take(*_SEPARATORS):
                conditions += self.statement()
        return conditions

    def statement(self) -> list[Condition]:
        conditions, left = [], self.sum()
        while relation := self.take(*RELATIONS):
            right = self.sum()
            conditions.append(Condition(left, relation.kind, right, relation.at))
            left = right
        full_stop = self.take(".")
        if self.next.kind not in (*_SEPARATORS, "end"):
            stray = full_stop or self.next
            way_out = (
                "open a bracket for it"
                if stray.kind in ")]}"
                else "write * for a product, or ; between conditions"
            )
            raise Refusal(stray.at, f"{brief(stray.text)} does not belong here: {way_out}")
        if not conditions and isinstance(left, Variable) and self.next.kind == ",":
            raise Refusal(
                self.next.at,
                "a list of names has no meaning here: give each its own condition, or use --range",
            )
        if not conditions:
            raise Refusal(
                self.next.at, "there is no = here, so this is not an equation: add one, such as = 0"
            )
        return conditions

    def sum(self) -> Expression:
        terms = [self.signed(self.product)]
        while sign := self.take("+", "-"):
            term = self.signed(self.product)
            terms.append(Negative(term) if sign.kind == "-" else term)
        return Sum(tuple(terms)) if len(terms) > 1 else terms[0]

    def signed(self, rule: Callable[[], Expression]) -> Expression:
        """Read a term or a factor: any signs, and then what `rule` reads."""
        if not (sign := self.take("+", "-")):
            return rule()
        operand = self.nested(sign, lambda: self.signed(rule))
        return Negative(operand) if sign.kind == "-" else operand

    def product(self) -> Expression:
        factors = [self.power()]
        while self.next.kind in ("*", "/", "name", "function", "number", *BRACKETS):
            if sign := self.take("*", "/"):
                factor = self.signed(self.power)
                factors.append(Reciprocal(factor) if sign.kind == "/" else factor)
            elif self.next.kind == "number":
                raise Refusal(
                    self.next.at,
                    "a number here may be a factor, a power or an index: put * or ^ before it, "
                    "or write a name such as x2",
                )
            elif isinstance(factors[-1], Reciprocal):
                raise Refusal(
                    self.next.at,
                    "this may be above or below the fraction line: "
                    + self.both_readings(factors[:-1], factors[-1].operand),
                )
            else:
                factors.append(self.power())
        return Product(tuple(factors)) if len(factors) > 1 else factors[0]

    def both_readings(self, above: list[Expression], below: Expression) -> str:
        """Write out the two ways to read a factor that follows a division with no sign."""
        factor = self.power()
        fraction = show(Product((*above, Reciprocal(below))))
        under = "*".join(
            show(each).join("()") if isinstance(each, Sum) else show(each)
            for each in (below, factor)
        )
        last = show(Product((Number(1), factor))).removeprefix("1")
        readings = f"({fraction}){last} or {show(Product(tuple(above)))}/({under})"
        return f"write {readings if len(readings) <= _LONGEST_HINT else '(1/2)*x or 1/(2*x)'}"

    def power(self) -> Expression:
        base = self.atom()
        if caret := self.take("^"):
            return Power(base, self.nested(caret, lambda: self.signed(self.power)), caret.at)
        return base

    def atom(self) -> Expression:
        if name := self.take("name"):
            return Pi() if name.text in self.constants else Variable(name.text)
        if function := self.take("function"):
            return self.call(function)
        if number := self.take("number"):
            return _number(number)
        if opening := self.take(*BRACKETS):
            inside = self.nested(opening, self.sum)
            self.close(opening)
            return inside
        raise Refusal(
            self.next.at, f"something is missing before {self.found}: add a number or a name"
        )

    def call(self, function: Token) -> Call:
        opening, name = self.unread.pop(), function.text.lower()
        arguments = [self.nested(opening, self.sum)]
        while self.take(","):
            arguments.append(self.nested(opening, self.sum))
        self.close(opening)
        takes_several = name in ("min", "max")
        if takes_several and len(arguments) == 1:
            raise Refusal(function.at, f"{name} takes two values or more, as in {name}(x, 0)")
        if not takes_several and len(arguments) > 1:
            raise Refusal(function.at, f"{name} takes one value")
        return Call(name, tuple(arguments))

    def close(self, opening: Token) -> None:
        if not self.take(closing := BRACKETS[opening.kind]):
            raise Refusal(
                opening.at,
                f"this bracket is not closed before {self.found}: add {closing}, or remove it",
            )

    def nested(self, token: Token, rule: Callable[[], Expression]) -> Expression:
        if self.depth == MOST_NESTING:
            raise Refusal(
                token.at,
                f"brackets, signs and powers nest past the limit of {MOST_NESTING} levels: "
                "write it flatter",
            )
        self.depth += 1
        expression = rule()
        self.depth -= 1
        return expression


def _number(token: Token) -> Number:
    whole, _, decimals = token.text.replace("_", "").partition(".")
    if len(whole + decimals) > MOST_DIGITS:
        raise Refusal(
            token.at,
            f"this number is past the limit of {MOST_DIGITS:,} digits: scale the equation down",
        )
    digits, scale = int(whole + decimals), 10 ** len(decimals)
    return Number(Fraction(digits, scale) if digits % scale else digits // scale)
