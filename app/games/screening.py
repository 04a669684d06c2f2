"""Threat screening (Brown 2016; Sinha 2018)."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import Literal

import numpy as np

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
from app.games.checkpoint import Headroom, Minutes, Queue, RiskLevel, ScreeningResource, ScreeningTarget, Team, Window
from app.games.faults import Path
from app.games.headroom import Crowd, as_much_as_fits
from app.games.references import References

_NOT_WITH_A_QUEUE = {
    "planned_capacity": "Leave out the `queue`, or use `capacity`.",
    "fixed": "Leave out the `queue`, or leave out the windows that are past and give `queue.waiting`.",
    "waiting": "Use `queue.waiting`.",
}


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
    window_minutes: Minutes = 60
    """The length of a window in minutes, unless it has its own `minutes`. The value does not depend on it.

    It is used by simulated waits, by a revision's `delay` and by `watchbill draw --window now`.
    """

    @cached_property
    def posted_capacity(self) -> Ints:
        """The capacities as the game gives them, with shape (windows, resources)."""
        usual = {resource.id: resource.capacity for resource in self.resources}
        return np.array([list((usual | (window.capacity or {})).values()) for window in self.windows], np.int64)

    @cached_property
    def minutes(self) -> Floats:
        """Each window's length."""
        return np.array([window.minutes or self.window_minutes for window in self.windows], float)

    @cached_property
    def planned_capacity(self) -> Ints:
        """The loads that may be planned, with shape (windows, resources): as given, or else what headroom leaves."""
        if self.headroom is None or self.headroom.required:
            return self._with_all_headroom
        waiting = [(self.queue.waiting or {}).get(each.id, 0) for each in self.resources] if self.queue else None
        must_clear = bool(self.queue and self.queue.must_clear)
        capacities = self._unless_planned(self.posted_capacity), self._with_all_headroom
        return as_much_as_fits(self.crowds(), self.uses, *capacities, waiting=waiting, must_clear=must_clear)

    @cached_property
    def _with_all_headroom(self) -> Ints:
        posted = self.posted_capacity
        return self._unless_planned(self.headroom.usable(posted).astype(np.int64) if self.headroom else posted)

    def _unless_planned(self, capacity: Ints) -> Ints:
        """Return the (windows, resources) capacities, with each window's own `planned_capacity` put in."""
        places, planned = {resource.id: place for place, resource in enumerate(self.resources)}, capacity.copy()
        for row, window in zip(planned, self.windows, strict=True):
            for name, load in (window.planned_capacity or {}).items():
                row[places[name]] = load
        return planned

    def crowds(self) -> Iterator[Crowd]:
        """Yield each window's arrivals, grouped by the teams that they may go through. A fixed window has none."""
        places = {team.id: place for place, team in enumerate(self.teams)}

        def numbered(teams: list[str] | None) -> frozenset[int]:
            return every if teams is None else frozenset(places[team] for team in teams)

        every = frozenset(places.values())
        by_level = {level.id: numbered(level.teams) for level in self.risk_levels}
        by_target = {target.id: numbered(target.teams) for target in self.targets}
        for window in self.windows:
            crowd: Crowd = Counter()
            own = {level: numbered(teams) for level, teams in (window.teams or {}).items()}
            for target, level, count in window.categories() if window.fixed is None else ():
                if teams := by_target[target] & own.get(level, by_level[level]):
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
        rules += [teams for window in self.windows for teams in (window.teams or {}).values()]
        return any(teams is not None and len(teams) < len(self.teams) for teams in rules)

    @property
    def has_planned_capacity(self) -> bool:
        """Whether the loads that may be planned are set apart from the capacities, by headroom or by any window."""
        return bool(self.headroom) or any(window.planned_capacity for window in self.windows)

    @property
    def fixed_windows(self) -> list[str]:
        """The ids of the windows whose chances are `fixed`."""
        return [window.id for window in self.windows if window.fixed is not None]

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
            for field in ("capacity", "planned_capacity", "waiting"):
                game.keyed(resources, path, window, field)
            for name in (own := game.keyed(levels, path, window, "teams")):
                game.listed(teams, (*path, "teams"), own, name)
            for name in (fixed := game.keyed(targets, path, window, "fixed")):
                for level_id in (odds := game.keyed(levels, (*path, "fixed"), fixed, name)):
                    game.keyed(teams, (*path, "fixed", name), odds, level_id)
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
        drawn = [window for window in self.windows if window.fixed is None]
        rows = sum(row + shortest_list(names, 2) for window in drawn for *names, _ in window.categories())
        return rows + shortest_list((window.id for window in drawn), len(drawn))

    def faults(self) -> list[tuple[Path, str]]:
        found = list(dict.fromkeys(self._without_a_team())) if self.has_rules else []
        for place, window in enumerate(self.windows):
            found += [(("game", "windows", place, "fixed", *path), text) for path, text in window.faults_in_fixed()]
            found += [
                (("game", "windows", place, field), f"A game with a `queue` cannot have `{field}`. {advice}")
                for field, advice in _NOT_WITH_A_QUEUE.items()
                if self.queue and getattr(window, field) is not None
            ]
        return found

    def _without_a_team(self) -> Iterator[tuple[Path, str]]:
        """Yield a fault for arrivals with no allowed team: at the level if it allows none, and else at the target.

        Where a window replaces the level's teams, the fault is at the window.
        """
        every = [team.id for team in self.teams]
        levels: dict[str, tuple[Path, set[str]]] = {
            level.id: (("game", "risk_levels", place, "teams"), set(every if level.teams is None else level.teams))
            for place, level in enumerate(self.risk_levels)
        }
        targets = {target.id: (place, target.teams) for place, target in enumerate(self.targets)}
        for place, window in enumerate(self.windows):
            replaced: dict[str, tuple[Path, set[str]]] = {
                level: (("game", "windows", place, "teams", level), set(teams))
                for level, teams in (window.teams or {}).items()
            }
            for target, level, _ in window.categories() if window.fixed is None else ():
                (at_level, allowed), (at_target, own) = replaced.get(level, levels[level]), targets[target]
                if not allowed:
                    yield at_level, "People of this level arrive, and it allows no team."
                elif own is None or not allowed.isdisjoint(own):
                    continue
                elif level in replaced:
                    yield at_level, f"People of this level arrive for {target[:80]!r}, which allows none of these."
                else:
                    yield (
                        ("game", "targets", at_target, "teams"),
                        f"People of risk level {level[:80]!r} arrive for this target, and no team is allowed by both.",
                    )

    def notices(self) -> list[Notice]:
        found = rescaling_notices([level.attacker_probability for level in self.risk_levels])
        present = {level for window in self.windows for _, level, _ in window.categories()}
        if absent := [level.id for level in self.risk_levels if level.id not in present]:
            text = f"Nobody arrives in risk level {some_of(absent)}, which therefore adds 0 to the value."
            found.append(notice("empty_risk_levels", text, ids=absent))
        if empty := [team.id for team in self.teams if not (team.resources or any((team.detection or {}).values()))]:
            text = f"The team {some_of(empty)} has no checks, so the people who are sent to it are not screened."
            found.append(notice("unscreened_teams", text, ids=empty))
        if self.queue and not self.queue.avoid_closed and (closed := (self.posted_capacity == 0).any(0)).any():
            ids = [self.resources[place].id for place in np.flatnonzero(closed).tolist()]
            text = f"People may be sent to wait at {some_of(ids)} while it has no capacity. See `queue.avoid_closed`."
            found.append(notice("waiting_at_closed", text, ids=ids))
        if self.headroom:
            emptied = ((self.planned_capacity == 0) & (self._unless_planned(self.posted_capacity) > 0)).any(0)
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
