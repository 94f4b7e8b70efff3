"""The learner for numbers: runs of CMA-ES with ever more offspring (Auger and Hansen's IPOP).

After a run that sets a record, a *sweep* changes one gene of the best at a time, at every scale.
That solves a problem whose genes do not interact, however rugged each is.
"""

from typing import Generic

import attrs
import numpy as np

from genfold.core.arrays import Floats, different_rows, quietly
from genfold.core.better import by_rules_and_score, goal_losses
from genfold.core.population import G, Population
from genfold.core.randomness import RandomSource, S
from genfold.core.roles import Selection
from genfold.core.scored import Scored
from genfold.core.spaces import Space
from genfold.core.state import State, books_of
from genfold.learners.box import Box, Sealed, box_of
from genfold.learners.cma import usual_offspring
from genfold.learners.descent import Descent
from genfold.learners.evidence import Evidence
from genfold.learners.quadratic import has_full_model
from genfold.learners.variation import any_genes, stepped

_SIGMA = 0.2  # of each range, for a run that starts anywhere
_GUESS_SIGMAS = 0.001, 0.05  # the least and the most, for one that starts at a guess
_POLISH_SIGMA = 0.01  # the most, for one that starts where a sweep has gained
_MOST_GROWTHS = 6  # each restart has half as many offspring again
_SWEEP_CALLS = 70  # for each gene, since the sweep's last leap
_LEAP = 1 / 64  # of a range
_WIDE, _NEAR = 0.5, 0.85  # the chances, added up, of a step across the range and of a short one
_NEAR_HALVINGS, _ALL_HALVINGS = 6, 50
_NOTICEABLE = 1e-9  # of the score


@quietly
def number_learner(
    state: State[G, RandomSource], *, batch: int = 0, least: int = 1
) -> "Numbers[G]":
    """Begin from the best guess, or else from the best chromosome."""
    box, guess = box_of(state.space), books_of(state).guess
    points, values = box.points(state.population), _values(state.scored)
    rows = different_rows(points)  # copies tell nothing
    known = Evidence(points[:0], values[:0]).including(box, points[rows], values[rows])
    row = by_rules_and_score(values)[0]
    start, sigma = points[row], _SIGMA * box.width
    if guess is not None:  # it is likely to be of the right size, whatever the range
        start = box.points(guess)[0]
        sigma = np.clip(_SIGMA * np.abs(start), *(share * box.width for share in _GUESS_SIGMAS))
    descent = Descent.around(box, start, sigma, max(_offspring(box), least), known)
    return Numbers(
        state.space, batch, least, points[row], values[row], descent, _POLISH_SIGMA * box.width
    )


@attrs.frozen
class Numbers(Sealed, Generic[G]):
    space: Space[G]
    batch: int  # children in each generation, or 0 to let the learner choose
    least: int  # and then at least so many
    best: Floats
    best_values: Floats
    descent: Descent | None  # none during a sweep
    reach: Floats  # for each gene, the latest step by which a sweep gained
    restarts: int = 0
    sweep_left: int = 0  # calls
    needs_sweep: bool = True
    needs_polish: bool = False

    @quietly
    def propose(
        self, state: State[G, S], breed: Selection[G]
    ) -> tuple[Population[G], "Numbers[G]", S]:
        box, source, memory = box_of(self.space), state.source, self
        if self.sweep_left > 0:
            points, source = self._sweep(box, source)
            return box.population(points), self, source
        descent = self.descent
        if descent is None:
            memory = attrs.evolve(
                self, restarts=self.restarts + (not self.needs_polish), needs_polish=False
            )
            descent, source = self._restart(box, source)
        points, descent, source = descent.propose(box, self.batch, self.least, source)
        return box.population(points), attrs.evolve(memory, descent=descent), source

    @quietly
    def learn(self, children: Scored[G]) -> "Numbers[G] | None":
        box, values = box_of(self.space), _values(children, len(self.best_values))
        if values.shape[1] > len(self.best_values):
            return None  # a rule that no earlier result had
        points = box.points(children.population)
        order = by_rules_and_score(np.concatenate((self.best_values[np.newaxis], values)))
        gains = order[: order.argmin()] - 1  # the children that beat the record, best first
        memory, record, is_news = self, self.best_values.item(0), False
        if len(gains):
            memory = attrs.evolve(self, best=points[gains[0]], best_values=values[gains[0]])
            is_news = not abs(values.item(gains[0], 0) - record) <= _NOTICEABLE * abs(record)
        if self.descent is None:
            return memory._swept(box, np.abs(points[gains] - self.best), len(points), is_news)
        descent = self.descent.learn(box, points, values, memory.best_values.item(0))
        needs_sweep = self.needs_sweep or is_news
        calls = _SWEEP_CALLS * self.space.length if needs_sweep and descent is None else 0
        return attrs.evolve(memory, descent=descent, needs_sweep=needs_sweep, sweep_left=calls)

    def _sweep(self, box: Box, source: S) -> tuple[Floats, S]:
        count = self.batch or max(self.least, 2 * usual_offspring(len(box.ordered)))
        genes, source = any_genes(box, count, source)
        draws, source = source.uniforms(2 * count)
        kinds, depths = draws.reshape(2, -1)
        is_at_bound = ((self.best <= box.low) | (self.best >= box.high))[
            genes
        ]  # a minimum may hide there
        is_deep = kinds >= np.where(is_at_bound, 1 - _NEAR, _NEAR)
        halvings = depths * np.where(
            is_deep, _ALL_HALVINGS, np.where(kinds < _WIDE, 0, _NEAR_HALVINGS)
        )
        return stepped(box, np.tile(self.best, (count, 1)), genes, halvings, source)

    def _swept(self, box: Box, gains: Floats, calls: int, is_news: bool) -> "Numbers[G]":
        steps = gains.max(axis=0, initial=0)
        has_leapt = bool((steps > _LEAP * box.width).any())
        return attrs.evolve(
            self,
            reach=np.where(steps > 0, np.minimum(steps, _POLISH_SIGMA * box.width), self.reach),
            sweep_left=_SWEEP_CALLS * self.space.length if has_leapt else self.sweep_left - calls,
            needs_sweep=False,
            needs_polish=self.needs_polish or is_news,
        )

    def _restart(self, box: Box, source: S) -> tuple[Descent, S]:
        """Polish what a sweep has found, or else start anywhere with more offspring."""
        start, sigma, offspring = self.best, self.reach, _offspring(box)
        if not self.needs_polish:
            draws, source = source.uniforms(self.space.length)
            start, sigma = box.snapped(box.low + draws * box.width), _SIGMA * box.width
            growths = min(self.restarts + 1, _MOST_GROWTHS)
            offspring = offspring * 3**growths // 2**growths
        nothing = Evidence(self.best[np.newaxis][:0], self.best_values[np.newaxis][:0])
        return Descent.around(box, start, sigma, max(offspring, self.least), nothing), source


def _offspring(box: Box) -> int:
    """Samples are cheap where a full model ranks them, and steps hide small differences."""
    n = len(box.ordered)
    return usual_offspring(n) * (4 if box.has_steps else 3 if has_full_model(n) else 2) // 2


def _values(scored: Scored[G], width: int = 1) -> Floats:
    rules = scored.violations
    padding = np.zeros((len(rules), max(0, width - 1 - rules.shape[1])))
    return np.concatenate((goal_losses(scored), rules, padding), axis=1)
