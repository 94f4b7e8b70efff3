"""The saved format: a state as JSON data, and back. docs/replay.md describes every field."""

from typing import TypeAlias

from genfold.core.better import beats, leader
from genfold.core.errors import BadValueError, brief
from genfold.core.guards import admitted
from genfold.core.population import G, Population, adopt
from genfold.core.randomness import RandomSource, S, Seeded
from genfold.core.replay import Recording, Scripted
from genfold.core.rows import read_rows
from genfold.core.scored import Scored
from genfold.core.spaces import Integers, Permutations, Reals, Space, Symbols
from genfold.core.state import Best, State
from genfold.effects.fields import Fields, as_digits, as_json_score, from_json_score

FORMAT, VERSION = "genfold-run", 1

_Json: TypeAlias = dict[str, object]


def encode(state: State[G, S]) -> _Json:
    return {
        "format": FORMAT,
        "version": VERSION,
        "space": _encode_space(state.space),
        "maximize": state.scored.maximize,
        "generation": state.generation,
        "evaluations": state.evaluations,
        "stagnant": state.stagnant,
        "idle": state.idle,
        "best": {
            "genes": state.best.chromosome.genes,
            "score": as_json_score(state.best.score),
            "generation": state.best.generation,
        },
        "source": _encode_source(state.source),
        "scores": list(map(as_json_score, state.scores.tolist())),
        "population": state.population.array.tolist(),
    }


def decode(fields: Fields, space: Space[G]) -> State[G, RandomSource]:
    """Rebuild a state in the given space, and refuse one that no run could have reached."""
    scores = list(map(from_json_score, fields.get("scores", list)))
    population = _chromosomes("the population", space, fields["population"])
    scored = Scored(population, scores, fields.get("maximize", bool))
    best_fields = fields.part("best")
    best = Best(
        _chromosomes("the best", space, [best_fields["genes"]])[0],
        from_json_score(best_fields["score"]),
        best_fields.count("generation"),
    )
    state = State(
        space,
        scored,
        _decode_source(fields.part("source")),
        best,
        fields.count("generation"),
        fields.count("evaluations", least=1),
        fields.count("stagnant"),
        fields.count("idle"),
    )
    if max(best.generation, state.stagnant, state.idle) > state.generation:
        raise BadValueError(f"it counts more generations than the {state.generation} that it ran")
    if beats(leader(scored)[1], (best.score, 0), scored.maximize):
        raise BadValueError(f"its population has a better score than its best, {best.score}")
    return state


def decode_space(fields: Fields) -> Integers | Reals | Symbols | Permutations:
    match fields["kind"]:
        case "integers":
            return Integers(fields.counts("low"), fields.counts("high"))
        case "reals":
            return Reals(fields.numbers("low"), fields.numbers("high"))
        case "symbols":
            return Symbols(fields.list_of("symbols", str), fields.count("length"))
        case "permutations":
            return Permutations(fields.count("length"))
        case kind:
            raise BadValueError(f"there is no kind of space called {brief(kind)}")


def _encode_space(space: object) -> _Json:
    match space:
        case Integers():
            return {"kind": "integers", "low": space.low, "high": space.high}
        case Reals():
            return {"kind": "reals", "low": space.low, "high": space.high}
        case Symbols():
            return {"kind": "symbols", "symbols": space.symbols, "length": space.length}
        case Permutations():
            return {"kind": "permutations", "length": space.length}
        case _:
            raise BadValueError(f"only genfold's own spaces can be saved, not {brief(space)}")


def _encode_source(source: object) -> _Json:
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
                "source": _encode_source(source.source),
                "draws": source.draws,
            }
        case _:
            raise BadValueError(
                f"only Seeded, Scripted and Recording can be saved, not {brief(source)}"
            )


def _decode_source(fields: Fields) -> RandomSource:
    match fields["kind"]:
        case "seeded":
            return Seeded(
                fields.digits("seed"), fields.count("position"), tuple(fields.counts("stream"))
            )
        case "scripted":
            return Scripted(fields.numbers("draws"), fields.count("position"))
        case "recording":
            return Recording(_decode_source(fields.part("source")), fields.numbers("draws"))
        case kind:
            raise BadValueError(f"there is no kind of source called {brief(kind)}")


def _chromosomes(what: str, space: Space[G], rows: object) -> Population[G]:
    population: Population[G] = adopt(read_rows(rows))
    return admitted(what, space, population)
