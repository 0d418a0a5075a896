"""Takes over a model that a user's formulation has returned."""

from copy import copy

from mlgcp.solvers.models.model import BINARY, CONTINUOUS, Model, refusal_by_tuned_form


def with_fields_applied(built: Model) -> Model:
    """Returns a copy of the model in which the fields that a user may have set take effect, or raises `InputError`.

    A user may hand in the same model again, so it is left as it is.
    """
    model = copy(built)
    model.lazy_families = list(built.lazy_families)
    model.cut_families = list(built.cut_families)
    if model.lazy_rows is not None:
        model.add_lazy_constraints("lazy_rows", model.lazy_rows)
    if model.user_cuts is not None:
        model.add_cuts("user_cuts", model.user_cuts)

    if model.steering and not model.z_is_binary:
        raise refusal_by_tuned_form("continuous z", "it branches on z")
    if model.z_is_binary != model.domains[0].is_integer:
        labels = len(model.z)
        z_domain = BINARY if model.z_is_binary else CONTINUOUS
        model.domains = [z_domain] * labels + built.domains[labels:]
    return model
