"""Threat screening (Brown 2016; Sinha 2018)."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from app.base.arrays import Floats, Ints, Mask
from app.base.notices import Notice, notice
from app.games.base import (
    BaseGame,
    Id,
    Some,
    rescaling_notices,
    shortest_list,
    some_of,
)
from app.games.checkpoint import Headroom, Queue, RiskLevel, ScreeningResource, ScreeningTarget, Team, Window
from app.games.faults import Path
from app.games.headroom import Crowd, as_much_as_fits
from app.games.references import References


class ScreeningGame(BaseGame):
    """Who goes through which checks, window by window."""

    kind: Literal["screening"]
    """The kind of game."""
    attack_methods: Some[Id]
    """The ways in which an attacker may try to get through."""
    risk_levels: Some[RiskLevel]
    """The levels into which people are sorted before they arrive. An attacker cannot choose a level."""
    resources: Some[ScreeningResource]
    """The checks that have a capacity, such as scanners, dogs and officers."""
    teams: Some[Team]
    """The combinations of resources. Each person goes through exactly one."""
    targets: Some[ScreeningTarget]
    """What may be attacked, such as flights, gates or ships."""
    windows: Some[Window]
    """Periods, in order. They are solved together."""
    queue: Queue | None = None
    """Lets people wait into the next window. Without it, every load must fit its capacity."""
    policy: Literal["per_target", "per_risk_level", "uniform"] = "per_target"
    """Who may be screened differently within a window.

    `per_target`: each pair of a target and a risk level has its own chances. `per_risk_level`: the people of one level
    share theirs (TSG-R in Brown 2016). `uniform`: everybody shares them (TSG-U).
    Only people who are allowed the same teams are screened alike.
    """
    headroom: Headroom | None = None
    """Plans with less than each capacity, so that a real day's lines stay short."""
    window_minutes: Annotated[float, Field(ge=0.001, le=1e6)] = 60
    """The length of a window in minutes. The strategy does not depend on it.

    It is used by simulated waits, by a revision's `delay` and by `watchbill draw --window now`.
    """

    @cached_property
    def posted_capacity(self) -> Ints:
        """The capacities as the game gives them, with shape (windows, resources)."""
        usual = {resource.id: resource.capacity for resource in self.resources}
        return np.array([list((usual | (window.capacity or {})).values()) for window in self.windows], np.int64)

    @cached_property
    def planned_capacity(self) -> Ints:
        """The capacities that are left after any headroom, with shape (windows, resources)."""
        if self.headroom is None or self.headroom.required:
            return self._with_all_headroom
        waiting = [(self.queue.waiting or {}).get(each.id, 0) for each in self.resources] if self.queue else None
        must_clear = bool(self.queue and self.queue.must_clear)
        capacities = self.posted_capacity, self._with_all_headroom
        return as_much_as_fits(self._crowds(), self.uses, *capacities, waiting=waiting, must_clear=must_clear)

    @cached_property
    def _with_all_headroom(self) -> Ints:
        return self.headroom.usable(self.posted_capacity).astype(np.int64) if self.headroom else self.posted_capacity

    def _crowds(self) -> Iterator[Crowd]:
        """Yield each window's arrivals, grouped by the teams that they may go through."""
        places = {team.id: place for place, team in enumerate(self.teams)}

        def numbered(teams: list[str] | None) -> frozenset[int]:
            return every if teams is None else frozenset(places[team] for team in teams)

        every = frozenset(places.values())
        by_level = {level.id: numbered(level.teams) for level in self.risk_levels}
        by_target = {target.id: numbered(target.teams) for target in self.targets}
        for window in self.windows:
            crowd: Crowd = Counter()
            for target, counts in window.arrivals.items():
                for level, count in counts.items():
                    if count and (teams := by_target[target] & by_level[level]):
                        crowd[teams] += count
            yield crowd

    @cached_property
    def uses(self) -> Ints:
        """A (resources, teams) array that is 1 where the team uses the resource."""
        return np.array([[each.id in team.resources for team in self.teams] for each in self.resources], np.int64)

    @cached_property
    def detection(self) -> Floats:
        """The chance that each team catches each attack method, with shape (teams, methods)."""

        def rates(given: dict[str, float] | None) -> Floats:
            return np.array([(given or {}).get(method, 0.0) for method in self.attack_methods])

        missed = 1 - np.array([rates(resource.detection) for resource in self.resources])
        return np.array(
            [
                1 - missed[used > 0].prod(0) if team.detection is None else rates(team.detection)
                for used, team in zip(self.uses.T, self.teams, strict=True)
            ]
        )

    @cached_property
    def avoided(self) -> Mask:
        """(windows, teams): those that have a closed resource, in a game whose `queue` keeps people from them."""
        closed = (self.posted_capacity == 0) & bool(self.queue and self.queue.avoid_closed)
        return np.asarray(closed @ self.uses > 0)

    @property
    def has_rules(self) -> bool:
        """Whether any risk level or target is barred from any team."""
        rules = [level.teams for level in self.risk_levels] + [target.teams for target in self.targets]
        return any(teams is not None and len(teams) < len(self.teams) for teams in rules)

    @staticmethod
    def check(game: References) -> None:
        methods, levels = game.define("attack_methods", "attack method"), game.define("risk_levels", "risk level")
        resources, targets = game.define("resources", "resource"), game.define("targets", "target")
        teams = game.define("teams", "team")
        game.define("windows", "window")
        game.sum_to_one("risk_levels", "attacker_probability")
        for path, resource in game.entries("resources"):
            game.keyed(methods, path, resource, "detection")
        for path, team in game.entries("teams"):
            game.listed(resources, path, team, "resources")
            game.keyed(methods, path, team, "detection")
        for path, level in game.entries("risk_levels"):
            game.listed(teams, path, level, "teams")
        for path, target in game.entries("targets"):
            game.keyed(levels, path, target, "by_risk_level")
            if "teams" in target:
                game.listed(teams, path, target, "teams")
        if type(queue := game.game.get("queue")) is dict:
            game.keyed(resources, ("queue",), queue, "waiting")
        for path, window in game.entries("windows"):
            game.keyed(resources, path, window, "capacity")
            arrivals = game.keyed(targets, path, window, "arrivals")
            for name in arrivals:
                game.keyed(levels, (*path, "arrivals"), arrivals, name)

    def sizes(self) -> dict[str, int]:
        counts = [count for window in self.windows for levels in window.arrivals.values() for count in levels.values()]
        categories, teams, methods = sum(map(bool, counts)), len(self.teams), len(self.attack_methods)
        windows, resources = len(self.windows), len(self.resources)
        return {
            "windows": windows,
            "targets": len(self.targets),
            "teams": teams,
            "categories": categories,
            "arrivals": sum(counts),
            "rows": categories + windows,
            "expanded": teams * (methods * (categories + teams) + windows * resources),
        }

    def deployment_bytes(self) -> int:
        row = len('{"target":"risk_level":"teams":{1}},') + shortest_list((team.id for team in self.teams), 1)
        return sum(
            row + shortest_list((target, level), 2)
            for window in self.windows
            for target, levels in window.arrivals.items()
            for level, count in levels.items()
            if count
        ) + shortest_list((window.id for window in self.windows), len(self.windows))

    def faults(self) -> list[tuple[Path, str]]:
        return list(self._without_a_team()) if self.has_rules else []

    def _without_a_team(self) -> Iterator[tuple[Path, str]]:
        """Yield a fault for arrivals with no allowed team: at the level if it allows none, and else at the target."""
        every = [team.id for team in self.teams]
        levels = {
            level.id: (place, set(every if level.teams is None else level.teams))
            for place, level in enumerate(self.risk_levels)
        }
        targets = {target.id: (place, target.teams) for place, target in enumerate(self.targets)}
        arriving = (
            (target, level)
            for window in self.windows
            for target, counts in window.arrivals.items()
            for level, count in counts.items()
            if count
        )
        for target, level in dict.fromkeys(arriving):
            (at_level, allowed), (at_target, own) = levels[level], targets[target]
            if not allowed:
                yield ("game", "risk_levels", at_level, "teams"), "People of this level arrive, and it allows no team."
            elif own is not None and allowed.isdisjoint(own):
                yield (
                    ("game", "targets", at_target, "teams"),
                    f"People of risk level {level[:80]!r} arrive for this target, and no team is allowed by both.",
                )

    def notices(self) -> list[Notice]:
        found = rescaling_notices([level.attacker_probability for level in self.risk_levels])
        present = {
            level for window in self.windows for at in window.arrivals.values() for level, count in at.items() if count
        }
        if absent := [level.id for level in self.risk_levels if level.id not in present]:
            text = f"Nobody arrives in risk level {some_of(absent)}, which therefore adds 0 to the value."
            found.append(notice("empty_risk_levels", text, ids=absent))
        if self.queue and not self.queue.avoid_closed and (closed := (self.posted_capacity == 0).any(0)).any():
            ids = [self.resources[place].id for place in np.flatnonzero(closed).tolist()]
            text = f"People may be sent to wait at {some_of(ids)} while it has no capacity. See `queue.avoid_closed`."
            found.append(notice("waiting_at_closed", text, ids=ids))
        if self.headroom:
            emptied = ((self.planned_capacity == 0) & (self.posted_capacity > 0)).any(0)
            if unused := [self.resources[place].id for place in np.flatnonzero(emptied).tolist()]:
                text = (
                    f"Headroom leaves no planned capacity, in one window or more, at {some_of(unused)}. "
                    "With headroom, a resource needs a capacity of several people before one can be sent to it."
                )
                found.append(notice("headroom_takes_all", text, ids=unused))
        return found + self._headroom_given_up()

    def _headroom_given_up(self) -> list[Notice]:
        """A warning that says where and by how much, if some window keeps less headroom than the game asks for."""
        posted, planned, wanted = self.posted_capacity, self.planned_capacity, self._with_all_headroom
        if not (short := planned > wanted).any():
            return []
        kept = np.where(short, (posted - planned) / np.maximum(posted - wanted, 1), 1)
        tightest = window, resource = np.unravel_index(kept.argmin(), kept.shape)
        windows = [self.windows[place].id for place in np.flatnonzero(short.any(1)).tolist()]
        text = (
            f"The people do not fit with all of the headroom in window {some_of(windows)}, so less is kept there and "
            f"lines will be longer. The least is at {self.resources[resource].id[:80]!r} in "
            f"{self.windows[window].id[:80]!r}: {posted[tightest] - planned[tightest]:,} of its {posted[tightest]:,} "
            f"places are held back, and not {posted[tightest] - wanted[tightest]:,}."
        )
        return [notice("headroom_reduced", text, ids=windows, name=self.resources[resource].id)]
