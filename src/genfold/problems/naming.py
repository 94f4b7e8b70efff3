"""Between a problem's genes and a row that has their values by name."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, TypeVar

import attrs

from genfold.checks.errors import BadValueError, brief, warn
from genfold.spaces import Space

_Value = TypeVar("_Value")


def by_name(
    values: Mapping[object, _Value], names: Sequence[str], others: Collection[str] = ()
) -> dict[str, _Value]:
    """Give the value for each name. `others` are names that the row may have, and need not."""
    missing = [name for name in names if name not in values]
    unknown = [label for label in values if label not in names and label not in others]
    has_others = any(label in others and label not in names for label in values)
    if missing and not has_others and _may_be_in_order(list(values), names):
        warn(
            f"the names {brief(list(values))} are not the problem's, {brief(list(names))}, so "
            "their values are taken in the order given: rename them"
        )
        return dict(zip(names, values.values(), strict=True))
    if missing:
        raise BadValueError(f"it has no value for {brief(missing[0])}, among {brief(list(values))}")
    if unknown:
        warn(f"the problem has nothing called {brief(unknown)}, so that is ignored: leave it out")
    return {name: values[name] for name in (*names, *others) if name in values}


def _may_be_in_order(labels: list[object], names: Sequence[str]) -> bool:
    """Tell whether there is a label for each name, and none is a name in another's place."""
    pairs = zip(labels, names, strict=False)
    return len(labels) == len(names) and all(it == name or it not in names for it, name in pairs)


@attrs.frozen
class GeneNames:
    """The legend of a problem's results. It gives a chromosome's values by name."""

    names: tuple[str, ...]
    space: Space[Any]

    def __call__(self, genes: Sequence[object]) -> dict[object, object]:
        return self.space._by_name(genes) or dict(zip(self.names, genes, strict=True))

    def shown(self, genes: Sequence[object]) -> Iterable[str]:
        return self.space._shown(tuple(genes))
