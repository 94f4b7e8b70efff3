"""What `recommended` chooses beyond an algorithm's public fields. The paper's has none of it."""

from collections.abc import Callable, Mapping

import attrs

from genfold.problems.identity import operator_key


@attrs.frozen(kw_only=True)
class Tuning:
    first_size: int | None = None  # of the first brood, if below the size and there is no batch
    least_children: int = 1  # that a learner proposes
    keeps_top: bool = False
    may_cache: bool = False
    is_noisy: bool = False

    # What made it, and the settings that came of that. `attrs.evolve` may swap any of them later.
    recipe: Callable[..., object] | None = attrs.field(default=None, eq=False)
    settings: Mapping[str, object] = attrs.field(factory=dict, eq=False)

    def swapped_in(self, algorithm: object) -> set[str]:
        """Name the settings that the user has given. A learner counts even if it equals ours."""
        now = {name: getattr(algorithm, name) for name in self.settings}
        return {
            name
            for name, made in self.settings.items()
            if now[name] is not made
            and (name == "learner" or operator_key(now[name]) != operator_key(made))
        }
