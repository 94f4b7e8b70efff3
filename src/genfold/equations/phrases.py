"""Ways to put an equation, its ranges and its values in front of a reader."""

from collections import defaultdict
from collections.abc import Callable, Mapping

from genfold.equations.equation import Equation, misses_of
from genfold.equations.formula import Formula
from genfold.equations.misses import exact_miss
from genfold.equations.ranges import Ranges
from genfold.equations.tree import show, show_condition, show_number


def ranges_in_words(ranges: Ranges) -> str:
    """For example: a in 0..30; b, c in 0..10."""
    sharing: dict[str, list[str]] = defaultdict(list)
    for name, (low, high) in ranges.items():
        sharing[f"{low}..{high}"].append(name)
    return "; ".join(f"{', '.join(names)} in {bounds}" for bounds, names in sharing.items())


def aim_of(problem: Formula) -> str:
    return "maximize" if problem.maximize else "minimize"


def values_in_words(values: Mapping[str, object]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())


def conditions_filled_in(problem: Equation, values: Mapping[str, int]) -> list[str]:
    """Put the values into each condition, and say so where that makes it false."""
    lines = []
    for condition in misses_of(problem).conditions:
        line, miss = show_condition(condition, spelling(values)), exact_miss([condition], values)
        if miss is None:
            line += "  has no value: it divides by zero, or is too large"
        elif miss:
            line += f"  is false: it misses by {show_number(miss)}"
        lines.append(line)
    return lines


def misses_written_out(problem: Equation, values: Mapping[str, int]) -> str:
    """For example: |(7 + 2*5) - 30| + miss(7 < 5)."""
    spell = spelling(values)

    def side(text: str) -> str:
        return f"({text})" if " " in text or text.startswith("-") else text

    return " + ".join(
        f"|{side(show(condition.left, spell))} - {side(show(condition.right, spell))}|"
        if condition.relation == "="
        else f"miss({show_condition(condition, spell)})"
        for condition in misses_of(problem).conditions
    )


def spelling(values: Mapping[str, object]) -> Callable[[str], str]:
    """Say what to put for each name. A negative value gets brackets."""
    return lambda name: f"({text})" if (text := str(values[name])).startswith("-") else text
