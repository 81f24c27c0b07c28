"""The symbols that stand for what a user's method yields beside its iterate."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from fwtheory.claims.quantities import NAMES, OF_RUN, OF_STEP, OwnVariable
from fwtheory.formulas.notation import STANDARD, VECTORS, key_of, quantity, vector
from fwtheory.formulas.parsing import FUNCTIONS
from fwtheory.formulas.shifting import inner_formulas
from fwtheory.methods.base import Method
from fwtheory.methods.own import variables_of
from fwtheory.methods.own_runs import MethodError
from fwtheory.runtime.errors import InputError


def own_definitions(
    symbols: Iterable[Any], defined: Mapping[str, Any], methods: Iterable[Method]
) -> dict[str, OwnVariable]:
    """By key, for each of a claim's symbols that only its methods can give a value."""
    own_methods = [method for method in methods if method.is_own]
    plain = {each for each in symbols if not inner_formulas(each)}
    undefined = [each for each in plain if key_of(each) not in defined and STANDARD.get(each.name) != each]
    if not own_methods or not undefined:
        return {}
    kinds: dict[str, str] = {}
    for method in own_methods:
        with suppress(MethodError):  # the first real run reports it
            kinds |= variables_of(method)
    found = {}
    for symbol in undefined:
        name, key = symbol.name, key_of(symbol)
        if name not in kinds and (key in OF_STEP or key in OF_RUN):
            continue
        if kinds.get(name) == "vector" and symbol not in VECTORS:
            raise InputError(f"the method yields {name} as a vector, so name it with vector({name!r})")
        if kinds.get(name) == "number" and symbol in VECTORS:
            raise InputError(f"the method yields {name} as a number, so name it with quantity({name!r})")
        found[key] = OwnVariable(name)
    return found


def own_names(method: Method, texts: Iterable[object]) -> dict[str, Any]:
    """The method's variables, for typed formulas that name something else than the standard ones."""
    words = {word for text in texts for word in re.findall(r"\b[A-Za-z_]\w*", str(text))}
    if not method.is_own or words <= {*NAMES, *FUNCTIONS, "and"}:
        return {}
    meaning = f"what {method.name} yields under this name, with x_{{t+1}}"
    names = {}
    for name, kind in variables_of(method).items():
        if name in NAMES:
            continue
        if kind == "vector":
            names[name] = vector(name, meaning, display=name)
        else:
            names[name] = quantity(name, meaning, signed=True, follows_t=True)
    return names
