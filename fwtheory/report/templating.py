"""The templates, which escape all that they are given."""

from functools import cache
from typing import Any

import jinja2

from fwtheory.report import values
from fwtheory.report.mathml import typeset
from fwtheory.report.prose import prose


def render(template: str, **context: Any) -> str:
    return _environment().get_template(template).render(context)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("fwtheory.report"), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(
        typeset=typeset,
        shown=values.shown,
        tightness=values.tightness,
        exact_or_near=values.shown,
        listing=values.listing,
        subscripted=prose,
        thousands="{:,}".format,
    )
    return environment
