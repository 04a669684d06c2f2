"""The best guarantee in a coverage game whose attacker may take any target within a window of his best.

`workers.solvers.deterrence` says what a value needs, given a draw and a bar. Cover cannot be thrown away here: units
that others need may also cover the draw, and so raise its bar. The search therefore alternates two steps.

1. Bisection finds the highest value for which some draw and bar break none of the `cuts` so far. This is the bound.
2. That candidate fixes which targets are deterred, and what is left is linear (`demands`). Either some strategy meets
   those demands, or a new cut rules out the draw with that set of deterred targets (`questions`).

Where column generation leaves a question open, lower values are tried for a better strategy, and the next question gets
more rounds. The plan that assumes nothing about the attacker is improved in turn, for as long as it could be the best.
"""

from dataclasses import replace

from app.plans.draw.timeline import Timeline
from workers.solvers import tolerances
from workers.solvers.coverage import tuning
from workers.solvers.coverage.auto.cuts import Candidate, Cuts
from workers.solvers.coverage.auto.demands import Demands
from workers.solvers.coverage.auto.maximin import MaximinSolver
from workers.solvers.coverage.auto.questions import Outcome, Questions
from workers.solvers.coverage.game import CoverageGame
from workers.solvers.coverage.model.evaluator import Evaluator
from workers.solvers.coverage.model.master import Column, ColumnPool
from workers.solvers.deterrence import Needs, Rule, narrow, strict_bound
from workers.solvers.search import Search

_FIRST_ROUNDS, _ROUNDS_GROWTH = 4, 1.5
"""Of column generation, for one question."""
_LOWER_TRIES = 3
"""Lower values that are tried after the highest, unless that is settled."""
_MIXING_TRIES = 10
"""The same when only a few columns are mixed, and none is generated."""


class GuaranteeSearch:
    """Takes those steps with the usual margin, and while the gap is open with the least and with next to none."""

    def __init__(self, game: CoverageGame, evaluator: Evaluator, pool: ColumnPool, search: Search[Timeline]) -> None:
        self._game, self._evaluator, self._search = game, evaluator, search
        own, denial = (side.frozen(~game.fleet.coverable, 0) for side in (game.payoffs.defender, game.payoffs.denial))
        self._payoffs = replace(game.payoffs, defender=own, general=denial)
        tie = max(tolerances.STRICT_SHARE * game.payoffs.denial.finest, tolerances.LEAST_STRICT)
        self._exact = Rule.exact(self._payoffs, game.floors)
        self._tie = min(tolerances.SURE_TIE * tie, tolerances.SURE_WINDOW)
        coverage, timeline = evaluator.best
        pool.add([Column.of_timeline(timeline(), coverage)])
        self._cuts = Cuts(game.fleet.targets)
        self._questions = Questions(game.fleet, pool, self._cuts, search, evaluator.keep_if_better)
        self._maximin = MaximinSolver(game.fleet, replace(evaluator.goal, payoffs=own), search, pool)
        self._maximin_steps = self._maximin.steps(tolerances.ROUND_SHARE * search.tolerance(self._maximin.bound))
        self._rounds, self._decompositions = float(_FIRST_ROUNDS), 0

    def run(self) -> None:
        self._advance_maximin()
        for margin in (tolerances.MARGIN, 0):
            self._close(Rule.cautious(self._payoffs, self._game.floors, margin))
        if self._close(self._exact.raised(self._tie / 2)):
            self._search.approach(self._search.bound)

    def _close(self, rule: Rule) -> bool:
        """Asks until the gap is closed or the rule allows no more. Returns whether only a margin is still lacking."""
        search = self._search
        while not search.closed:
            self._prove(strictly=False)
            top, _ = narrow(self._cuts.candidate, rule, search.value, search.bound, search)
            if search.bound - top > tolerances.FINE_SHARE * search.tolerance(top):
                self._prove(strictly=True)
            value = top - tolerances.FINE_SHARE * search.tolerance(top)
            if search.closed or value <= search.value or not (candidate := self._cuts.candidate(Needs(rule, value))):
                break
            if (outcome := self._ask(candidate)) is None or search.closed:
                continue
            if outcome in ("met", "stuck"):
                self._try_lower(rule, value, None, int(self._rounds))
                return outcome == "met"
            self._try_lower(rule, value, _LOWER_TRIES, int(self._rounds))
            self._rounds *= _ROUNDS_GROWTH if outcome == "open" else 1
            self._advance_maximin()
        return False

    def _prove(self, *, strictly: bool) -> None:
        """Bounds the value by the cuts, and again with their errors allowed for."""
        search, bounds = self._search, []
        for cuts, high in ((self._cuts, search.bound), (self._cuts.loosened(), search.safe_bound)):
            _, bound = narrow(cuts.candidate, self._exact, search.value, high, search)
            bounds.append(strict_bound(cuts.candidate, self._exact, self._tie, bound, search) if strictly else bound)
            if not self._cuts.inexact:
                break
        search.prove(bounds[0], error=max(bounds[-1] - bounds[0], 0) + tolerances.FORMULA_ERROR)

    def _ask(self, candidate: Candidate) -> Outcome | None:
        """Returns None if the marginal LP was enough to refute the candidate."""
        questions, demands, rounds = self._questions, Demands.of_guarantee(candidate), int(self._rounds)
        # Draw after draw might be refuted for a lack of units, which one cut can show for them all.
        common = Demands.of_needs(candidate) if self._cuts.is_newcomer(candidate.draw) else None
        if (common and questions.relax(common) is None) or (shares := questions.relax(demands)) is None:
            return None
        questions.realise(demands, shares, self._decompositions)
        self._decompositions += 1
        if self._search.closed:
            return "met"
        if self._decompositions == 1 and not self._game.fleet.exclusive and len(demands.least) >= tuning.MANY_TARGETS:
            questions.approximate(candidate)
            self._try_lower(candidate.needs.rule, candidate.needs.value, _MIXING_TRIES, 0)
        if common and questions.generate(common, rounds) == "refuted":
            return "refuted"
        return questions.generate(demands, rounds)

    def _try_lower(self, rule: Rule, high: float, tries: int | None, rounds: int) -> None:
        """Bisects for a better strategy below `high`, so many times or until there is nothing to gain."""
        search = self._search
        while tries != 0 and high - search.value > tolerances.PRICING_SHARE * search.tolerance(high):
            before, value = search.value, (search.value + high) / 2
            if candidate := self._cuts.candidate(Needs(rule, value)):
                self._questions.generate(Demands.of_guarantee(candidate), rounds)
            if search.closed:
                return
            high = high if search.value > (before + value) / 2 else value
            tries = tries and tries - 1

    def _advance_maximin(self) -> None:
        if not self._search.settles(self._maximin.bound) and (step := next(self._maximin_steps, None)):
            self._evaluator.keep_if_better(step.coverage, step.timeline)
