"""The templates, which escape all that they are given."""

import html
import re
from functools import cache
from typing import Any

import jinja2

from fwtheory.report import saved, values
from fwtheory.report.glossary import Term, terms_in
from fwtheory.report.mathml import typeset
from fwtheory.report.prose import prose
from fwtheory.report.standing import line_standing, origin
from fwtheory.report.worked import as_fraction, opposite, size_of


def render(template: str, **context: Any) -> str:
    return _environment().get_template(template).render(context)


def unexplained_terms(page: str) -> list[Term]:
    """Those of the glossary that a page uses, and does not explain. Its own δ may not be the glossary's."""
    listed = {_words(symbol).replace(" ", "") for symbol in re.findall(r"<dt>(<math.*?)</dt>", page)}
    return [
        term for term in terms_in(_words(page)) if term.name not in listed and prose(term.meaning) not in page
    ]


def _words(markup: str) -> str:
    return html.unescape(re.sub(r"<[^>]*>", " ", markup.replace("<sub>", "_")))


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
            as_fraction,
            size_of,
            unexplained_terms,
        ),
    )
    environment.filters.update({each.__name__: each for each in filters}, thousands="{:,}".format)
    environment.globals["telling_digits"] = values.telling_digits
    return environment
