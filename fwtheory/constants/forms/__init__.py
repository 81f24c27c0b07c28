"""What the exact constants need to know of each form of objective. Any other has enclosures from floats."""

from fwtheory.constants.forms.base import Form
from fwtheory.constants.forms.huber import HuberForm
from fwtheory.constants.forms.interpolating import InterpolatingForm
from fwtheory.constants.forms.nonconvex import NonconvexForm
from fwtheory.constants.forms.quadratic import QuadraticForm

__all__ = ["FORMS", "Form"]

# By `Objective.form`.
FORMS: dict[str, type[Form]] = {
    "quadratic": QuadraticForm,
    "nonconvex": NonconvexForm,
    "huber": HuberForm,
    "interpolating": InterpolatingForm,
}
