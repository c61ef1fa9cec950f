"""The initial position and velocity, in GCRF."""

from ...base.jit import Array
from ..dynamics.partials import VariationalEquations
from ..dynamics.reference import Reference
from ..dynamics.response import Response
from ..dynamics.terms import ForceTerms
from .kinds import OrbitParameter, Unknown

STATE = {"x": "m", "y": "m", "z": "m", "vx": "m/s", "vy": "m/s", "vz": "m/s"}


class InitialState(OrbitParameter):
    def __init__(self, state: Array) -> None:
        self.unknowns = [
            Unknown(*name, x, 0.0, 0.0) for name, x in zip(STATE.items(), state, strict=True)
        ]

    def apply(self, values: Array, terms: ForceTerms, along: Reference) -> None:
        terms.state = values

    def response(
        self, values: Array, variational: VariationalEquations, along: Reference
    ) -> Response:
        return Response(variational.to_state)
