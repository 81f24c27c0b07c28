"""The templates, which escape all that they are given."""

from functools import cache
from typing import Any

import jinja2

from fwtheory.report import saved, values
from fwtheory.report.mathml import typeset
from fwtheory.report.prose import prose
from fwtheory.report.standing import line_standing, origin
from fwtheory.report.worked import opposite


def render(template: str, **context: Any) -> str:
    return _environment().get_template(template).render(context)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("fwtheory.report"), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    filters = (
        *(values.shown, values.equated, values.rounded, values.tightness, values.counted, values.listing),
        *(
            saved.mapping,
            saved.entries,
            saved.text_of,
            typeset,
            prose,
            origin,
            line_standing,
            opposite,
        ),
    )
    environment.filters.update({each.__name__: each for each in filters}, thousands="{:,}".format)
    environment.globals["telling_digits"] = values.telling_digits
    return environment
