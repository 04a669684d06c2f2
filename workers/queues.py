"""Completes the request of a site's day with the loads that may be planned, so that queues are as short as can be.

    minimise    sum of minutes[w] * after[w, r], with the last window's counted twice since they are carried over
    subject to  sum over its allowed t of sent[w, g, t] = people[w, g], whole       each group g with the same teams
                after[w] >= carry[w] @ after[w - 1] + joining[w] + uses @ sent[w] + fixed load[w] - places[w]

Each window may then use the places that its queues leave, or the load found here if that is more. So whatever the
solver does within those limits, no queue is longer. Headroom is kept from what is left, as much as fits.
"""

import numpy as np
import orjson

from app.base.arrays import Floats, Ints
from app.base.notices import Notice, notice
from app.games.base import MOST_COUNT, some_of
from app.games.headroom import Crowd, as_much_as_fits
from app.games.screening import ScreeningGame
from app.sites.screening.days.lines import BRIEF_MINUTES, Lines
from workers.solvers.linear import Builder, StopToken, solve_lp_or_milp

_SECONDS = 4.0
"""For the integer program. A cancel cannot end it, and must be met within five."""
_WITHIN = 1e-3
_UNPROVEN = notice("queues_unproven", f"The search stopped at {_SECONDS:g} s, so queues may be longer than need be.")


def with_least_queues(request: bytes, game: ScreeningGame, lines: Lines) -> tuple[bytes, list[Notice]]:
    """Return the request with each window's `planned_capacity` and `waiting`, and the warnings for its result."""
    crowds = [
        Crowd() if window.fixed is not None else crowd
        for window, crowd in zip(game.windows, game.crowds(), strict=True)
    ]
    loads, proven = _least_loads(game, crowds, lines)
    waiting = np.array([before for before, _ in lines.queues(loads)])
    room = np.maximum(np.floor(game.posted_capacity - waiting + 1e-6), np.ceil(loads - 1e-6)).astype(np.int64)
    wanted = np.clip(_with_headroom(lines) - waiting.round().astype(np.int64), 0, room)
    planned = as_much_as_fits(crowds, game.uses, room, wanted, waiting=None, must_clear=False)

    sent, names = orjson.loads(request), [resource.id for resource in game.resources]
    for window, limits, queue in zip(sent["game"]["windows"], planned.tolist(), waiting.round().tolist(), strict=True):
        if "fixed" not in window:
            window["planned_capacity"] = {
                name: min(limit, MOST_COUNT) for name, limit in zip(names, limits, strict=True)
            }
        if any(queue):
            window["waiting"] = {
                name: min(int(count), MOST_COUNT) for name, count in zip(names, queue, strict=True) if count
            }
    notices = [_UNPROVEN] * (not proven)
    if lines.headroom and (tight := [game.windows[at].id for at in np.flatnonzero((planned > wanted).any(1)).tolist()]):
        text = f"The people do not fit with all of the headroom in window {some_of(tight)}, so lines will be longer."
        notices.append(notice("headroom_reduced", text, ids=tight))
    return orjson.dumps(sent), notices


def _least_loads(game: ScreeningGame, crowds: list[Crowd], lines: Lines) -> tuple[Floats, bool]:
    """Return (windows, resources) loads with the least queues, and whether that is proven."""
    builder, loads, teams = Builder(), _fixed_loads(game), []
    weights = np.array([stage.minutes for stage in lines.stages]) / lines.window_minutes
    weights = np.maximum(weights, 10 * _WITHIN) + (np.arange(len(weights)) == len(weights) - 1)
    after = builder.variables(loads.shape, upper=np.inf, objective=-weights[:, None])
    for window, (stage, crowd) in enumerate(zip(lines.stages, crowds, strict=True)):
        carry = stage.carry
        inherited = carry @ lines.opening if window == 0 else 0
        rows = builder.rows(len(carry), lower=inherited + np.array(stage.joining) + loads[window] - stage.places)
        builder.put(rows, after[window])
        if window:
            builder.put_matrix(rows, after[window - 1], -carry)
        for group, people in crowd.items():
            sent = builder.variables(len(own := sorted(group)), upper=people, integer=True)
            builder.put(builder.equations(1, people), sent)
            builder.put_matrix(rows, sent, -game.uses[:, own])
            teams.append((window, own, sent))
    found = solve_lp_or_milp(builder.build(), StopToken(), within=_WITHIN, seconds=_SECONDS).required()
    for window, own, sent in teams:
        loads[window] += game.uses[:, own] @ found.values[sent].round()
    return loads, found.bound - found.objective_value <= 2 * _WITHIN


def _fixed_loads(game: ScreeningGame) -> Floats:
    place, people = {team.id: at for at, team in enumerate(game.teams)}, np.zeros((len(game.windows), len(game.teams)))
    for own, window in zip(people, game.windows, strict=True):
        for target, levels in (window.fixed or {}).items():
            for level, chances in levels.items():
                for team, chance in chances.items():
                    own[place[team]] += chance * window.arrivals[target][level]
    return people @ game.uses.T


def _with_headroom(lines: Lines) -> Ints:
    """Return the (windows, resources) loads that keep all headroom. Part of a window gets its share of the whole."""
    places, rates = np.array([(stage.places, stage.rates) for stage in lines.stages], np.int64).swapaxes(0, 1)
    minutes = np.array([[stage.minutes] for stage in lines.stages])
    if lines.headroom:
        whole = np.where(minutes == lines.window_minutes, places, rates * lines.window_minutes // 60)
        usable = lines.headroom.usable(whole) * (minutes / lines.window_minutes)
        places = np.where(minutes < BRIEF_MINUTES, np.ceil(usable), usable)
    return np.asarray(places, np.int64)
