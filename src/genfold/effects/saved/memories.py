"""A learner's memory as JSON data, and back, with no pickle.

A file only names each record's class. We find it among those that the learner's own memory
mentions in its annotations, so a file cannot make us call anything else.
"""

import base64
import json
import math
import zlib
from collections.abc import Mapping
from contextlib import suppress
from typing import cast, get_args

import numpy as np

from genfold.arrays.frozen import frozen
from genfold.checks.errors import BadValueError, brief
from genfold.effects.saved.fields import Fields, as_json_score
from genfold.effects.saved.names import saved_names
from genfold.effects.saved.parts import decode_space, encode_space
from genfold.records.annotations import annotation_of, evaluated
from genfold.records.details import Details, NamedGoals
from genfold.records.fields import by_content, declared_fields, default_of, fields_of, is_record
from genfold.records.population import Chromosome, Population
from genfold.records.scored import Scored
from genfold.spaces import Space

_OURS: tuple[type, ...] = (Chromosome, Population, Scored, Details)
_ARRAY_KINDS = "biufU"


def encode_memory(memory: object, space: object) -> dict[str, object]:
    content = _encoded(memory, space)
    return {"content": content, "checksum": _checksum(content)}


def decode_memory(fields: Fields, space: object, example: object) -> object:
    """Rebuild a memory. `example` is one that its learner has just begun."""
    if fields.count("checksum") != _checksum(fields["content"]):
        raise BadValueError("its memory is not as it was saved")
    kinds = {saved_names(kind).record: kind for kind in _OURS}
    _gather(type(example), kinds)
    return _decoded(fields["content"], space, kinds)


def _encoded(value: object, space: object) -> object:
    if isinstance(value, np.ndarray | np.generic) and value.dtype.kind in _ARRAY_KINDS:
        array = np.asarray(value, value.dtype.newbyteorder("<"))
        shape = None if isinstance(value, np.generic) else array.shape
        return {
            "array": base64.b64encode(array.tobytes()).decode(),
            "type": array.dtype.str,
            "shape": shape,
        }
    if type(value) is float:
        return {"float": repr(value) if math.isfinite(value) else as_json_score(value)}
    if value is None or type(value) in (bool, int, str):
        return value
    if type(value) is type(space) and value == space:
        return {"space": True}
    if isinstance(value, Space):  # that of a part
        return {"other space": json.loads(json.dumps(encode_space(value)))}
    if is_record(value):
        record, saved, *_ = saved_names(type(value))
        fields = {
            saved.get(name, name): _encoded(each, space)
            for name, each in _saved_fields(value).items()
        }
        return {"record": record, "fields": fields}
    if type(value) in (tuple, NamedGoals):
        items = cast(tuple[object, ...], value)  # as just checked
        return [_encoded(each, space) for each in items]
    raise BadValueError(
        "to be saved, a memory holds only numbers, strings, None, arrays, tuples and records, "
        f"not {brief(value)}"
    )


def _saved_fields(record: object) -> dict[str, object]:
    """Leave out each field that older files lack, if it is at its default."""
    later, values = saved_names(type(record)).later, fields_of(record)
    for field in declared_fields(type(record)) or ():
        if field.name in later and by_content(values[field.name]) == by_content(default_of(field)):
            del values[field.name]
    return values


def _decoded(entry: object, space: object, kinds: Mapping[str, type]) -> object:
    match entry:
        case list():
            return tuple(_decoded(each, space, kinds) for each in entry)
        case {"float": str(text)}:
            return float(text)
        case {"space": True}:
            return space
        case {"other space": dict(fields)}:
            return decode_space(Fields(fields))
        case {"array": str(text), "type": str(code), "shape": shape}:
            array = frozen(np.frombuffer(base64.b64decode(text), code).astype(code.lstrip("<")))
            return array[0] if shape is None else array.reshape(shape)
        case {"record": str(name), "fields": dict(fields)}:
            if name not in kinds:
                raise BadValueError(
                    f"no annotation in the learner's memory names the record {brief(name)}"
                )
            own = {saved: field for field, saved in saved_names(kinds[name]).fields.items()}
            values = {
                own.get(key) or str(key): _decoded(fields[key], space, kinds) for key in fields
            }
            return kinds[name](**values)
        case _:
            return entry


def _gather(annotation: object, kinds: dict[str, type]) -> None:
    """Collect the records that an annotation names, and those that their annotations name."""
    for part in (getattr(annotation, "__origin__", None), *get_args(annotation)):
        if part is not None:
            _gather(part, kinds)
    if not isinstance(annotation, type) or saved_names(annotation).record in kinds:
        return
    if (fields := declared_fields(annotation)) is not None:
        kinds[saved_names(annotation).record] = annotation
        for field in fields:
            with suppress(NameError):  # it matters only if a record is missed, and then we say so
                _gather(annotation_of(annotation, field.name), kinds)
        for method in "propose", "learn":
            hints = getattr(getattr(annotation, method, None), "__annotations__", {})
            with suppress(NameError):
                _gather(evaluated(hints.get("return"), annotation), kinds)


def _checksum(content: object) -> int:
    return zlib.crc32(json.dumps(content, sort_keys=True).encode())


def is_too_new_for_2(memory: object) -> bool:
    """Tell whether a memory needs a record or a field that version 2 did not have."""
    if not is_record(memory):
        return False
    _, _, later, version = saved_names(type(memory))
    fields = _saved_fields(memory).items()
    return version > 2 or any(name in later or is_too_new_for_2(value) for name, value in fields)
