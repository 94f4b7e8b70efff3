"""Find the columns that we want among a table's headings, however people have written those."""

import re
from collections.abc import Callable, Sequence

from genfold.checks.errors import BadValueError, brief
from genfold.reading.cells import folded, unquoted

_UNIT = re.compile(r"\s*(\([^()]*\)|\[[^][]*\])$")


def heading_of(cell: object) -> str:
    return unquoted(str(cell).strip())


def named_columns(headings: Sequence[str], wanted: Sequence[str]) -> dict[int, str]:
    """Give the wanted name of each column that has one. The closest likeness counts first."""
    names: dict[int, str] = {}
    for of_heading, of_name in _LIKENESSES:
        found, missing = set(names.values()), dict[str, list[str]]()
        for name in (it for it in wanted if it not in found):
            missing.setdefault(of_name(name), []).append(name)
        alike: dict[str, list[int]] = {}
        for column, heading in enumerate(headings):
            if column not in names and (key := of_heading(heading)) in missing:
                alike.setdefault(key, []).append(column)
        for key, columns in alike.items():
            if len(columns) > 1 or len(missing[key]) > 1:
                raise BadValueError(
                    f"the headings {brief([headings[it] for it in columns])} could stand for "
                    f"{brief(missing[key])} in more than one way: give just one column each name"
                )
            names[columns[0]] = missing[key][0]
    return names


def likeness(cells: Sequence[object], wanted: Sequence[str]) -> int:
    """Count the wanted names in a line, to tell the header from a title or a result."""
    texts = [heading_of(cell) for cell in cells if isinstance(cell, str)]
    return len({*map(_loosest, texts), *map(_folded, texts)}.intersection(map(_folded, wanted)))


def _bare(heading: str) -> str:
    return _UNIT.sub("", heading)


def _folded(heading: str) -> str:
    return folded(heading.replace("_", " "))


def _loosest(heading: str) -> str:
    return _folded(_bare(heading))


_LIKENESSES: tuple[tuple[Callable[[str], str], Callable[[str], str]], ...] = (
    (str, str),
    (_bare, str),
    (_folded, _folded),
    (_loosest, _folded),
)
