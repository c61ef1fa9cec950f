"""The result of a fit to a precise orbit."""

from typing import Any, ClassVar

import pandas as pd

from ..base.files import PathLike
from ..physics.orbital_frame import AXES
from .arcs import SHOWN_FORCES, Results, Shown
from .files import Format, read_arcs, write_arcs

_FORMAT = Format("orekit-doris fit", 1, ("parameters", "residuals"))


class Fit(Results):
    """The result of `Satellite.fit`: a dynamic orbit fitted to a precise one, arc by arc."""

    _ALWAYS: ClassVar[dict[str, Any]] = {"rms_3d_m": None, "rms_radial_m": None, "epochs": 0}
    _SHOWN: ClassVar[Shown] = {
        "beta_deg": ("beta deg", 1, 1),
        "rms_3d_m": ("3D cm", 100, 1),
        "rms_radial_m": ("radial cm", 100, 1),
        **SHOWN_FORCES,
    }

    @property
    def residuals(self) -> pd.DataFrame:
        """A DataFrame of the precise orbit minus the fitted one.

        Its columns are `time_tai`, `radial_m`, `along_m`, `cross_m` and `arc`.
        """
        return self._stacked("residuals", ("time_tai", *(f"{axis}_m" for axis in AXES)))

    @property
    def rms_3d_m(self) -> float:
        """The 3D RMS in metres over the arcs that are "ok"; NaN if there is none."""
        return self._pooled("rms_3d_m", "epochs")

    def save(self, path: PathLike) -> None:
        """Write the whole fit as JSON, which `read_fit` opens.

        Parameters
        ----------
        path : path
            The file to write. It appears complete or not at all.

        Raises
        ------
        InputError
            If the file cannot be written.
        """
        write_arcs(path, _FORMAT, self._fitted)

    def _headline(self) -> str:
        return f"with a 3D RMS of {100 * self.rms_3d_m:.1f} cm"


def read_fit(path: PathLike) -> Fit:
    """Open a fit that `Fit.save` or ``orekit-doris fit -o FILE.json`` wrote.

    Parameters
    ----------
    path : path
        The file to read. It may be compressed.

    Returns
    -------
    Fit
        As it was saved.

    Raises
    ------
    InputError
        If a file cannot be read. The message names the file, the line and the cause.
    """
    return Fit(read_arcs(path, _FORMAT))
