"""A learner's memory as JSON data, and back, with no pickle. Classes and functions go by name."""

import base64
import json
import math
import zlib
from collections.abc import Callable
from typing import cast

import attrs
import numpy as np

from genfold.arrays.frozen import frozen
from genfold.checks.errors import BadValueError, brief
from genfold.core.own_learners import learner_name
from genfold.effects.saved.fields import Fields, as_json_score
from genfold.effects.saved.format_3 import FORMER_RECORDS
from genfold.effects.saved.names import Names, our_record, saved_names
from genfold.effects.saved.spaces import decode_space, encode_space
from genfold.effects.saved.user_parts import UserParts
from genfold.reading.fields import by_content, declared_fields, default_of, fields_of, is_record
from genfold.records.details import NamedGoals
from genfold.spaces import Space

_ARRAY_KINDS = "biufU"


def encode_memory(memory: object, space: object, user_parts: UserParts) -> dict[str, object]:
    content = _Encoder(space, user_parts).encoded(memory, is_in_ours=False)
    return {"content": content, "checksum": _checksum(content)}


def decode_memory(fields: Fields, space: object, user_parts: UserParts, version: int) -> object:
    if fields.count("checksum") != _checksum(fields["content"]):
        raise BadValueError("its memory is not as it was saved")
    return _Decoder(space, user_parts, version).decoded(fields["content"])


def version_for(memory: object) -> int:
    """Give the first format that has all of a memory's records and fields."""
    if type(memory) is tuple:
        return max(map(version_for, memory), default=2)
    if not is_record(memory) or isinstance(memory, Space) or callable(memory):
        return 2
    names, fields = _names_of(type(memory)), _saved_fields(memory)
    later = 3 if any(name in names.later for name in fields) else 2
    return max(names.version, later, version_for(tuple(fields.values())))


@attrs.frozen
class _Encoder:
    space: object
    user_parts: UserParts

    def encoded(self, value: object, is_in_ours: bool) -> object:
        if isinstance(value, np.ndarray | np.generic) and value.dtype.kind in _ARRAY_KINDS:
            return _encoded_array(value)
        if type(value) is float:
            return {"float": repr(value) if math.isfinite(value) else as_json_score(value)}
        if value is None or type(value) in (bool, int, str):
            return value
        if type(value) is type(self.space) and value == self.space:
            return {"space": True}
        if isinstance(value, Space):  # that of a part
            return {"other space": json.loads(json.dumps(encode_space(value)))}
        if type(value) in (tuple, NamedGoals):
            items = cast(tuple[object, ...], value)  # as just checked
            return [self.encoded(each, is_in_ours) for each in items]
        is_member = is_in_ours and callable(value) and not hasattr(value, "propose")
        if is_record(value) and (saved_names(type(value)) or not is_member):
            return self._record(value)
        place = self.user_parts.place_of(value) if callable(value) else None
        if place is not None or (is_in_ours and callable(value)):
            return {"function": learner_name(value), "place": place}
        raise BadValueError(
            "to be saved, a memory holds only numbers, strings, None, arrays, tuples, records and "
            f"the functions that it began with, not {brief(value)}"
        )

    def _record(self, record: object) -> dict[str, object]:
        names, is_ours = _names_of(type(record)), saved_names(type(record)) is not None
        fields = {
            names.fields.get(name, name): self.encoded(each, is_ours)
            for name, each in _saved_fields(record).items()
        }
        return {"record" if is_ours else "own record": names.record, "fields": fields}


@attrs.frozen
class _Decoder:
    space: object
    user_parts: UserParts
    version: int

    def decoded(self, entry: object) -> object:
        match entry:
            case list():
                return tuple(map(self.decoded, entry))
            case {"float": str(text)}:
                return float(text)
            case {"space": True}:
                return self.space
            case {"other space": dict(fields)}:
                return decode_space(Fields(fields))
            case {"array": str(text), "type": str(code), "shape": shape}:
                array = frozen(np.frombuffer(base64.b64decode(text), code).astype(code.lstrip("<")))
                return array[0] if shape is None else array.reshape(shape)
            case {"function": str(name), "place": place}:
                return self.user_parts.function(name, place)
            case {"own record": str(name), "fields": dict(fields)}:
                return self._record(name, self.user_parts.record(name), fields)
            case {"record": str(name), "fields": dict(fields)}:
                return self._record(name, self._kind_of(name), fields)
            case _:
                return entry

    def _kind_of(self, name: str) -> Callable[..., object] | None:
        """Before format 4, the user's records were not marked as such."""
        if self.version >= 4:
            return our_record(name)
        return self.user_parts.record(name) or FORMER_RECORDS.get(name) or our_record(name)

    def _record(
        self, name: str, kind: Callable[..., object] | None, fields: dict[str, object]
    ) -> object:
        if kind is None:
            raise BadValueError(
                f"no annotation in the learner's memory names the record {brief(name)}"
            )
        renamed = _names_of(kind).fields if isinstance(kind, type) else {}
        own = {saved: field for field, saved in renamed.items()}
        return kind(**{own.get(key, key): self.decoded(it) for key, it in fields.items()})


def _encoded_array(
    value: np.ndarray[tuple[int, ...], np.dtype[np.generic]] | np.generic,
) -> dict[str, object]:
    array = np.asarray(value, value.dtype.newbyteorder("<"))
    shape = None if isinstance(value, np.generic) else array.shape
    return {
        "array": base64.b64encode(array.tobytes()).decode(),
        "type": array.dtype.str,
        "shape": shape,
    }


def _names_of(kind: type) -> Names:
    return saved_names(kind) or Names(kind.__qualname__, version=4)


def _saved_fields(record: object) -> dict[str, object]:
    """Leave out each field that older files lack, if it is at its default."""
    later, values = _names_of(type(record)).later, fields_of(record)
    for field in declared_fields(type(record)) or ():
        if field.name in later and by_content(values[field.name]) == by_content(default_of(field)):
            del values[field.name]
    return values


def _checksum(content: object) -> int:
    return zlib.crc32(json.dumps(content, sort_keys=True).encode())
