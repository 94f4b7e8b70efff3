"""Which codec serves which type."""

from typing import get_origin

from genfold.checks.errors import BadValueError, brief
from genfold.spaces.base import WHOLE
from genfold.typed_records.annotations import unwrap
from genfold.typed_records.audit import audit
from genfold.typed_records.choices import choices_of
from genfold.typed_records.codec import Codec, FieldCodec
from genfold.typed_records.fields import flat_layout
from genfold.typed_records.options import Place, VariesInSize, record_in, type_name
from genfold.typed_records.products import Product
from genfold.typed_records.record_codec import RecordCodec


def codec_for(annotation: object) -> Codec[object]:
    """A type whose values all have the same genes gets those. Any other is read as a grammar."""
    kind, notes, _ = unwrap(annotation)
    record = record_in(kind)
    if not (record or notes or get_origin(kind) or choices_of(kind)):
        raise BadValueError(
            "typed needs an attrs class, a dataclass or a NamedTuple, or a type such as a union of "
            f"those, not {brief(annotation)}"
        )
    try:
        layout = flat_layout(annotation, Place(flat_layout, "" if record else WHOLE))
    except VariesInSize:
        from genfold.typed_records.trees.codec import TreeCodec  # which few programs need to load

        return TreeCodec.of(annotation)
    audit(layout)
    if not layout.space.length:
        raise BadValueError(
            f"{type_name(kind)} has no field to search: annotate one, as in "
            "rate: Annotated[float, gf.Between(0, 1)]"
        )
    return RecordCodec.of(layout) if record and isinstance(layout, Product) else FieldCodec(layout)
