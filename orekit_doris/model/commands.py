"""Changes of attitude that are commanded from the ground, and so may come at any time."""

from collections.abc import Callable
from dataclasses import replace
from math import radians

import numpy as np

from ..base.jit import Array
from ..physics.attitude import DIRECTION, DIRECTIONS, REGIME, SUN_YAW, TOPEX_YAW
from ..physics.geometry import geometry
from ..physics.series import TIME, last_before, step_value
from ..physics.sky import sky_at
from ..physics.vectors import Vec
from ..physics.yaw import FIXED, NOMINAL, STEERING
from .tables import Model, table

SWITCH_REACH = radians(3)
"""What Jason's beta changes in a day, by which a commanded switch may miss its limit."""


def steers(model: Model) -> bool:
    return model.guidance.law in (TOPEX_YAW, SUN_YAW)


def states_of(model: Model) -> tuple[str, ...]:
    """Those that it can be commanded into."""
    return ("forward", "backward", "steering")[: 2 + steers(model)]


def commanding(model: Model, state: str, start: float, end: float) -> Model:
    """With one of its states between two times, from which it returns to its own commands."""
    commands = model.guidance.commands
    command, resumed = np.zeros(commands.shape[1]), commands[last_before(commands, end)].copy()
    command[TIME], resumed[TIME] = start, end
    if state == "steering":
        command[REGIME] = STEERING
    else:
        command[[REGIME, DIRECTION]] = FIXED if steers(model) else NOMINAL, DIRECTIONS.index(state)
    rows = commands[commands[:, TIME] < start], command, resumed, commands[commands[:, TIME] > end]
    return replace(
        model, guidance=model.guidance._replace(commands=table(np.vstack(rows), len(command)))
    )


def may_switch(model: Model, start: float, end: float, beta: Array) -> bool:
    """Whether beta nears a value at which the yaw changes, at a time that no timeline tells."""
    commands, rules = model.guidance.commands, model.guidance.yaw_rules
    commanded = commands[last_before(commands, start) : last_before(commands, end) + 1] != NOMINAL
    limits = [rules.high_beta] * steers(model)
    if steers(model) and not commanded[:, REGIME].all():
        limits += [step_value(rules.limits, t) for t in (start, end)]
    if model.guidance.flips and not commanded[:, DIRECTION].all():
        limits.append(0.0)
    return bool((np.abs(np.abs(beta)[:, None] - limits) < SWITCH_REACH).any())


BetaWarning = Callable[[float, tuple[Vec, Vec], Array], None]


def beta_watch(model: Model, about: str) -> BetaWarning | None:
    """Gives, once an hour of a propagation, the cautions that hold at its beta."""
    if not any(caution.beta_under and caution.about == about for caution in model.mission.cautions):
        return None
    hours: set[float] = set()

    def mind(t: float, state: tuple[Vec, Vec], sky: Array) -> None:
        if t // 3600 not in hours:
            hours.add(t // 3600)
            model.caution(about, t, t, abs(geometry(t, *state, sky_at(sky, t)).beta))

    return mind
