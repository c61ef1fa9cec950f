"""The base of `Satellite`, by which the lower layers can take one."""

from .tables import Model


class ModelHolder:
    _model: Model


def model_of(satellite: ModelHolder) -> Model:
    return satellite._model
