"""The yaw as the measurements show it, beside that of the model."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..base.jit import Array
from ..estimation.parameters.offsets import LeverArmError
from ..estimation.parameters.yaw import KNOT_STEP, FreeYaw, YawError, orbital_rate, yaw_of
from .checks.attitude import OtherYaw
from .checks.lever_arm import WrongLeverArm
from .findings import YAW
from .hypothesis import Case


def yaw_table(case: Case, seconds: Array) -> pd.DataFrame:
    """One step of least squares from the accepted yaw, with the yaw free over the whole arc.

    The data decide how smooth it is. It is NaN where nothing was measured.
    """
    found, path = case.found, case.found.linear.path
    accepted = (
        h.angles.corrected(found.of(h.angles)) for h in case.accepted if isinstance(h, OtherYaw)
    )
    error = YawError(
        path.nodes,
        sum((each.at(path.nodes) for each in accepted), 0 * path.nodes),
        (0.0, path.frame.span),
    )
    replaced = {
        p for h in case.accepted if isinstance(h, OtherYaw | WrongLeverArm) for _, p in h.offsets
    }
    first, *others = found.problem.links
    free = FreeYaw(first.kind, error, orbital_rate(path))
    free.unknowns[1:] = [unknown._replace(a_priori=0.0) for unknown in free.unknowns[1:]]
    # An error of the lever arm would absorb a constant error of the yaw.
    first = replace(
        first,
        parameters=[
            *(
                p
                for p in first.parameters
                if p not in replaced and not isinstance(p, LeverArmError)
            ),
            free,
        ],
    )
    solved = found.revised(replace(found.problem, parts=[first, *others]))

    times = seconds[:: round(KNOT_STEP / 120)]
    basis = free.basis(times).toarray()
    sigmas = np.sqrt(np.sum((basis @ solved.covariance_of(free)[1:, 1:]) * basis, axis=1))
    tracked = first.kind.times[found.weights[found.problem.rows[0]] > 0]
    is_known = np.diff(np.searchsorted(np.sort(tracked), times[:, None] + [-150, 150]))[:, 0] > 0
    model = np.interp(times, path.nodes, np.unwrap(yaw_of(found.problem.model, path)))
    yaw = np.where(is_known, model + free.corrected(solved.of(free)).at(times), np.nan)
    angles = (180 - (180 - np.degrees(each)) % 360 for each in (model, yaw))
    return pd.DataFrame(
        dict(zip(YAW, (path.frame.times(times), *angles, np.degrees(sigmas)), strict=True))
    )
