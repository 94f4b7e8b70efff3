"""Generated expressions, and their values by `Fraction` alone."""

import math
from fractions import Fraction

from hypothesis import strategies as st

from genfold.equations.tree import Negative, Number, Power, Product, Reciprocal, Sum, Variable

relations = st.sampled_from(["=", "!=", "<", "<=", ">", ">="])
variables = st.sampled_from("xyz").map(Variable)
numbers = st.one_of(
    st.integers(0, 12),
    st.integers(1, 999).map(lambda hundredths: Fraction(hundredths, 100)),
    st.sampled_from([2**31, 2**53 + 1, 2**62, 2**63, 10**25]),
).map(Number)
small = st.integers(0, 4).map(Number)
exponents = small | small | small.map(Negative) | st.just(Variable("z"))


def branches(parts):
    later_factors = st.lists(
        parts | numbers.map(Reciprocal) | parts.map(Reciprocal), min_size=1, max_size=2
    )
    return st.one_of(
        parts.map(Negative),
        st.lists(parts, min_size=2, max_size=3).map(lambda terms: Sum(tuple(terms))),
        st.builds(lambda first, rest: Product((first, *rest)), parts, later_factors),
        st.builds(Power, parts, exponents),
    )


trees = st.recursive(variables | numbers, branches, max_leaves=6)


def worth(tree, values):
    match tree:
        case Number(number):
            return Fraction(number)
        case Variable(name):
            return Fraction(values[name])
        case Negative(operand):
            return -worth(operand, values)
        case Reciprocal(operand):
            return 1 / worth(operand, values)
        case Sum(terms):
            return sum(worth(term, values) for term in terms)
        case Product(factors):
            return math.prod(worth(factor, values) for factor in factors)
        case Power(base, exponent):
            return worth(base, values) ** worth(exponent, values)
