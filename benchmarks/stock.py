"""The same satellites from stock Orekit classes alone, for comparison."""

from math import pi, radians

import jpype
import numpy as np

import orekit_doris as od

od.start()

from org.hipparchus.geometry.euclidean.threed import Rotation, Vector3D
from org.orekit.attitudes import (
    AttitudeProvider,
    LofOffset,
    NadirPointing,
    YawCompensation,
    YawSteering,
)
from org.orekit.forces import BoxAndSolarArraySpacecraft, FixedPanel, PointingPanel
from org.orekit.forces.drag import DragForce, DragSensitive, IsotropicDrag
from org.orekit.forces.radiation import (
    IsotropicRadiationSingleCoefficient,
    KnockeRediffusedForceModel,
    SolarRadiationPressure,
)
from org.orekit.frames import LOFType

from orekit_doris.adapters.surface_forces import SurfaceForces
from orekit_doris.jvm import earth
from orekit_doris.jvm.atmospheres import air_of
from orekit_doris.jvm.session import java_list
from orekit_doris.model.tables import Model
from orekit_doris.physics.surfaces import VISIBLE
from orekit_doris.physics.vectors import rotate


def yaw_steering() -> AttitudeProvider:
    nadir = NadirPointing(earth.gcrf(), earth.ellipsoid())
    return YawSteering(earth.gcrf(), nadir, earth.body("Sun"), Vector3D.MINUS_I)


def box(model: Model, to_stock: Rotation = Rotation.IDENTITY) -> BoxAndSolarArraySpacecraft:
    """The note's plates, rescaled so that their coefficients sum to 1, and a pointing array.

    `to_stock` takes the note's body axes to those of the stock attitude.
    """
    panels = []
    for plate in model.macromodel.plates + model.macromodel.array_sides[:1]:
        total, scale = sum(plate.visible), model.macromodel.scale
        optics = plate.visible.absorbed / total, plate.visible.specular / total
        area, drag = plate.area * total * scale, 2.3 / (total * scale)
        if plate.normal:
            normal = to_stock.applyTo(Vector3D(*plate.normal))
            panels.append(FixedPanel(normal, area, False, drag, 0.0, *optics))
        else:
            axis = to_stock.applyTo(Vector3D(*model.surfaces.axis))
            panels.append(PointingPanel(axis, earth.body("Sun"), area, drag, 0.0, *optics))
    return BoxAndSolarArraySpacecraft(java_list(panels))


def forces(lit: object, earthlit: object, dragged: object) -> SurfaceForces:
    sun, shape = earth.body("Sun"), earth.ellipsoid()
    return SurfaceForces(
        SolarRadiationPressure(sun, shape, lit),
        KnockeRediffusedForceModel(sun, earthlit, shape.getEquatorialRadius(), radians(10)),
        DragForce(air_of().atmosphere, dragged),
    )


@jpype.JImplements(AttitudeProvider)
class WithYaw:
    """Keeps the yaw that `YawSteering` and `YawCompensation` lose in `getAttitudeRotation`."""

    def __init__(self, provider: AttitudeProvider) -> None:
        self._provider = provider

    @jpype.JOverride
    def getAttitude(self, *arguments: object) -> object:
        return self._provider.getAttitude(*arguments)


@jpype.JImplements(DragSensitive)
class SignedDrag:
    """Lets the drag scale of a stock box go negative, as ours and the cannonball's can."""

    def __init__(self, spacecraft: DragSensitive) -> None:
        self._spacecraft = spacecraft

    @jpype.JOverride
    def getDragParametersDrivers(self) -> object:
        return self._spacecraft.getDragParametersDrivers()

    @jpype.JOverride
    def dragAcceleration(self, state: object, density: float, flow: object, scale: list) -> object:
        return self._spacecraft.dragAcceleration(state, density, flow, [1.0]).scalarMultiply(
            scale[0]
        )


def box_forces(model: Model, yaw: float | None) -> tuple[AttitudeProvider, SurfaceForces]:
    """The nearest stock attitude; `yaw` is the arc's fixed yaw in radians, None in steering."""
    gcrf, mount = earth.gcrf(), model.guidance.mount
    x, z = (Vector3D(*rotate(mount, axis)) for axis in ((1.0, 0.0, 0.0), (0.0, 0.0, 1.0)))
    to_stock = Rotation(Vector3D.PLUS_I, Vector3D.PLUS_K, x, z)
    if yaw is None:
        attitude = WithYaw(yaw_steering())
    elif model.mission.law.name in ("envisat", "ground-track"):
        attitude = WithYaw(YawCompensation(gcrf, NadirPointing(gcrf, earth.ellipsoid())))
    else:
        attitude = LofOffset(gcrf, LOFType.VVLH)
        ahead = Vector3D(np.cos(yaw), np.sin(yaw), 0.0)
        to_stock = Rotation(Vector3D.PLUS_I, Vector3D.PLUS_K, ahead, Vector3D.PLUS_K).applyTo(
            to_stock
        )
    lit, earthlit, dragged = (box(model, to_stock) for _ in range(3))
    return attitude, forces(lit, earthlit, SignedDrag(dragged))


def cannonball_forces(model: Model) -> tuple[AttitudeProvider, SurfaceForces]:
    """The body's force averaged over all directions, and the array facing the Sun."""
    plates, count = model.surfaces.plates, model.surfaces.body_count
    # Along the light, a plate gives A c (diffuse + absorbed + 2 specular c2 + 2/3 diffuse c).
    specular, diffuse, absorbed = plates[:, VISIBLE : VISIBLE + 3].T
    averaged = plates[:, 0] * ((diffuse + absorbed + specular) / 4 + diffuse / 9)
    facing = plates[:, 0] * (5 / 3 * diffuse + absorbed + 2 * specular)
    sunlit = (averaged[:count].sum() + facing[count : count + 1].sum()) * model.macromodel.scale
    lit, earthlit = (IsotropicRadiationSingleCoefficient(a, 1.0) for a in (sunlit, averaged.sum()))
    dragged = IsotropicDrag(plates[:count, 0].sum() / 4 + plates[count:, 0].sum() / pi, 2.3)
    return LofOffset(earth.gcrf(), LOFType.VVLH), forces(lit, earthlit, dragged)
