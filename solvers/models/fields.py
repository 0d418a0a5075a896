"""Gives effect to the fields that a formulation has set on its model, such as `user_cuts`."""

from copy import copy

from mlgcp.solvers.models.model import BINARY, CONTINUOUS, Model, refusal_by_tuned_form


def with_fields_applied(built: Model) -> Model:
    """Returns a copy of the model in which its fields have taken effect, or raises `InputError`.

    A user may hand in the same model again, so it is left as it is.
    """
    model = copy(built)
    model.lazy_families = list(built.lazy_families)
    model.cut_families = list(built.cut_families)
    model.lazy_rows = None
    model.user_cuts = None
    if built.lazy_rows is not None:
        model.add_lazy_constraints("lazy_rows", built.lazy_rows)
    if built.user_cuts is not None:
        model.add_cuts("user_cuts", built.user_cuts)

    if model.steering and not model.z_is_binary:
        raise refusal_by_tuned_form("continuous z", "it branches on z")
    if model.z_is_binary != model.domains[0].is_integer:
        labels = len(model.z)
        z_domain = BINARY if model.z_is_binary else CONTINUOUS
        model.domains = [z_domain] * labels + built.domains[labels:]
    return model
