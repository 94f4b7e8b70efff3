"""Random sources as JSON data, and back."""

from genfold.checks.errors import BadValueError, brief
from genfold.effects.saved.fields import Fields, as_digits
from genfold.sources.replay import Recording, Scripted
from genfold.sources.seeded import Seeded
from genfold.sources.source import RandomSource


def encode_source(source: object) -> dict[str, object]:
    match source:
        case Seeded(seed=seed, position=position, stream=stream):
            return {
                "kind": "seeded",
                "seed": as_digits(seed),
                "position": position,
                "stream": stream,
            }
        case Scripted(draws, position):
            return {"kind": "scripted", "draws": draws, "position": position}
        case Recording():
            return {
                "kind": "recording",
                "source": encode_source(source.source),
                "draws": source.draws,
            }
        case _:
            raise BadValueError(
                f"only Seeded, Scripted and Recording can be saved, not {brief(source)}"
            )


def decode_source(fields: Fields) -> RandomSource:
    match fields["kind"]:
        case "seeded":
            return Seeded(
                fields.digits("seed"), fields.count("position"), tuple(fields.counts("stream"))
            )
        case "scripted":
            return Scripted(fields.numbers("draws"), fields.count("position"))
        case "recording":
            return Recording(decode_source(fields.part("source")), fields.numbers("draws"))
        case kind:
            raise BadValueError(f"there is no kind of source called {brief(kind)}")
