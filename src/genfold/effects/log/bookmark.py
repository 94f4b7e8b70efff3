"""What a checkpoint knows of its log."""

import attrs

from genfold.effects.log.file import LogFile
from genfold.effects.log.table import Cells
from genfold.effects.saved.fields import Fields


@attrs.frozen
class Bookmark:
    file: str = ""  # its name; it is empty for a run that logs to no file
    offset: int = 0  # as for a `LogFile`
    unwritten: tuple[Cells, ...] = ()
    is_running: bool = False  # so that more rows may have followed

    @staticmethod
    def of(file: LogFile, calls: int, is_running: bool) -> "Bookmark":
        """Mark the place of a state with so many calls. The run may be further on by now."""
        unwritten = tuple(row for row in file.queue.copy() if int(row["call"]) <= calls)
        return Bookmark(file.path.name, file.offset, unwritten, is_running)

    @staticmethod
    def read(fields: Fields) -> "Bookmark":
        return Bookmark(
            fields.get("file", str),
            fields.count("offset", least=None),
            tuple(map(_cells, map(Fields, fields.list_of("unwritten", dict)))),
            fields.get("is_running", bool),
        )


def _cells(row: Fields) -> Cells:
    return {name: row.get(name, str) for name in row.entries} | {"call": str(row.digits("call"))}
