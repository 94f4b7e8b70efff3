"""The expression tree, and how it is printed. Parsing a printed tree gives the same tree."""

from collections.abc import Callable, Iterator
from decimal import Context, Decimal
from fractions import Fraction
from typing import TypeAlias

import attrs

Exact: TypeAlias = int | Fraction


@attrs.frozen
class Number:
    value: Exact


@attrs.frozen
class Variable:
    name: str


@attrs.frozen
class Negative:
    operand: "Expression"


@attrs.frozen
class Reciprocal:
    """A divisor. It stands in a product, and never first."""

    operand: "Expression"


@attrs.frozen
class Sum:
    """Any number of terms side by side, so that a long sum is not a deep tree."""

    terms: tuple["Expression", ...]


@attrs.frozen
class Product:
    factors: tuple["Expression", ...]


@attrs.frozen
class Power:
    base: "Expression"
    exponent: "Expression"
    at: int = attrs.field(default=0, eq=False)  # its place in the text, for errors


@attrs.frozen
class Pi:
    """The constant. In an equation over integers, pi is a variable."""


@attrs.frozen
class Call:
    function: str
    arguments: tuple["Expression", ...]


Expression: TypeAlias = (
    Number | Variable | Pi | Negative | Reciprocal | Sum | Product | Power | Call
)


@attrs.frozen
class Condition:
    left: Expression
    relation: str  # one of = != < <= > >=
    right: Expression
    at: int = attrs.field(default=0, eq=False)

    @property
    def difference(self) -> Expression:
        """The left side minus the right."""
        return Sum((self.left, Negative(self.right)))


def parts(expression: Expression) -> tuple[Expression, ...]:
    match expression:
        case Number() | Variable() | Pi():
            return ()
        case Negative(operand) | Reciprocal(operand):
            return (operand,)
        case Sum(members) | Product(members) | Call(_, members):
            return members
        case Power(base, exponent):
            return base, exponent


def nodes(*expressions: Expression) -> Iterator[Expression]:
    """Visit every node, in the order of the text."""
    waiting = list(reversed(expressions))
    while waiting:
        node = waiting.pop()
        yield node
        waiting.extend(reversed(parts(node)))


def show_condition(condition: Condition, spell: Callable[[str], str] = str) -> str:
    """Print a condition with every product explicit. `spell` says what to put for a name."""
    return f"{show(condition.left, spell)} {condition.relation} {show(condition.right, spell)}"


def show(expression: Expression, spell: Callable[[str], str] = str) -> str:
    def inner(part: Expression, *needs_brackets: type) -> str:
        return f"({show(part, spell)})" if type(part) in needs_brackets else show(part, spell)

    match expression:
        case Number(value):
            return show_number(value)
        case Variable(name):
            return spell(name)
        case Pi():
            return "pi"
        case Call(function, arguments):
            return f"{function}({', '.join(show(each, spell) for each in arguments)})"
        case Negative(operand):
            return "-" + inner(operand, Sum, Negative)
        case Reciprocal(operand):
            return "/" + inner(operand, Sum, Negative, Product)
        case Sum(terms):
            first, *rest = [inner(term, Sum) for term in terms]
            return first + "".join(f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t in rest)
        case Product(factors):
            first, *rest = [inner(factor, Sum, Negative, Product) for factor in factors]
            return first + "".join(f if f[0] == "/" else f"*{f}" for f in rest)
        case Power(base, exponent):
            return "^".join([inner(p, Sum, Negative, Product, Power) for p in (base, exponent)])


def show_number(value: Exact) -> str:
    """Print a number exactly: as a decimal if it has one, or else as a fraction."""
    top, bottom = value.numerator, value.denominator
    places = bottom.bit_length()
    if pow(10, places, bottom):
        return f"{Decimal(top)}/{Decimal(bottom)}"
    return f"{Context(prec=top.bit_length() + places).divide(top, bottom):f}"
