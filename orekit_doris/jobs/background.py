"""The gravity and tides of a fit, for a user's own propagator."""

from typing import Any

from ..adapters.configure import is_numerical
from ..base.errors import InputError
from ..base.files import PathLike
from ..estimation.force_models import models_given
from ..inputs.paths import Files
from ..jvm.dates import Date, tai_of
from ..jvm.session import java


def configure_background(
    propagator: Any,
    *,
    gravity: Files | None = None,
    degree: int | None = None,
    dealiasing: Files | None = None,
    ocean_tides: PathLike | None = None,
    date: Date = None,
    use_downloads: bool = True,
) -> list[Any]:
    """Give a numerical propagator the gravity field, Sun, Moon, tides and relativity of a fit.

    Parameters
    ----------
    propagator : NumericalPropagator or NumericalPropagatorBuilder
        It is changed in place.
    gravity : path or list of paths, optional
        Gravity fields in ICGEM or GRACE GSM format, a folder of them, or the name of a field in the
        Orekit data. By default the monthly fields of ``orekit-doris data update``, or else
        EIGEN-6S.
    degree : int, optional
        The degree and order of the gravity field. By default that of the field, up to 90.
    dealiasing : path or list of paths, optional
        The daily files of AOD1B and those of its atmospheric tides, or a folder of them. By
        default the gravity of the atmosphere, and of the ocean beyond its tides, is left out.
    ocean_tides : path, optional
        A model of the ocean tides in the layout of the IERS's ``fes2004_Cnm-Snm.dat``. By
        default that of the Orekit data, FES2004.
    date : date, optional
        An AbsoluteDate, datetime, pandas or NumPy time, or ISO text, at which the gravity field is
        taken. By default the propagator's initial date.
    use_downloads : bool, default True
        Whether the files of ``orekit-doris data update`` are used where none is given.

    Returns
    -------
    list of Orekit ForceModel
        The forces that were added.

    Raises
    ------
    InputError
        If the propagator is not numerical, or already has gravity or tides.
    """
    if not is_numerical(propagator):
        raise InputError("configure_background needs a NumericalPropagator or its builder")
    models = models_given(
        gravity, degree, use_downloads, dealiasing=dealiasing, ocean_tides=ocean_tides
    )
    time = tai_of(_initial_date(propagator) if date is None else date)
    background = models.background(time)
    kinds = tuple({type(force) for force in background.forces})
    if any(isinstance(force, kinds) for force in propagator.getAllForceModels()):
        raise InputError("the propagator already has gravity or tides, which would count twice")
    for force in (java(".forces.gravity.NewtonianAttraction")(background.mu), *background.forces):
        propagator.addForceModel(force)
    return list(background.forces)


def _initial_date(propagator: Any) -> Any:
    if hasattr(propagator, "getInitialOrbitDate"):
        return propagator.getInitialOrbitDate()
    if propagator.getInitialState() is None:
        raise InputError("this propagator has no initial state; give it one, or give date")
    return propagator.getInitialState().getDate()
