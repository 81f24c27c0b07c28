"""Lists what the fwtheory on the path offers to its users, one fact a line.

At a release, run it from the root of the checkout and keep what it prints in tests/data/releases.
"""

import dataclasses
import importlib
import inspect
import pkgutil
import typing

MODULES = (
    "",
    ".symbols",
    ".strategies",
    ".guard",
    ".hunt",
    ".adapters.copt",
    ".adapters.pot",
    ".adapters.faq",
)
# The manual calls the other keywords of a Claim internal.
CLAIM_KEYWORDS = (
    *("id", "statement", "methods", "sets", "assumes", "when", "where", "proof", "tightness", "samples"),
    *("expected", "title", "source", "note"),
)


def facts():
    return sorted({*_python(), *_commands(), *_plugin(), *_claims()})


def _exists(name):
    """Within the package on the path, since `find_spec` would also look in an editable install."""
    package, _, module = name.rpartition(".")
    return not package or module in {
        each.name for each in pkgutil.iter_modules(importlib.import_module(package).__path__)
    }


def _python():
    for name in (f"fwtheory{suffix}" for suffix in MODULES):
        if not _exists(name):
            continue
        module = importlib.import_module(name)
        own = [key for key, value in vars(module).items() if getattr(value, "__module__", None) == name]
        for key in getattr(module, "__all__", [key for key in own if not key.startswith("_")]):
            yield f"{name}.{key} exists"
            yield from (f"{name}.{key} {fact}" for fact in _of_object(getattr(module, key)))


def _of_object(value):
    is_record = inspect.isclass(value) and (dataclasses.is_dataclass(value) or hasattr(value, "_fields"))
    if not (is_record or inspect.isfunction(inspect.unwrap(value))):
        return
    for place, each in enumerate(inspect.signature(value).parameters.values(), start=1):
        if value.__name__ == "Claim" and each.name not in CLAIM_KEYWORDS:
            continue
        if is_record:
            yield f"has the field {each.name}"
        if value.__name__ in ("Result", "Task"):  # users read these, and do not make them
            continue
        if each.kind == each.VAR_KEYWORD:
            yield from _further_keywords(value, each.name)
            continue
        if each.kind != each.POSITIONAL_ONLY:
            yield f"takes the keyword {each.name}"
        if each.kind != each.KEYWORD_ONLY:
            yield f"takes {each.name} in place {place}"
        if each.default is each.empty:
            yield f"needs {each.name}"


def _further_keywords(function, name):
    annotation = typing.get_type_hints(function).get(name)
    if typing.get_origin(annotation) is not typing.Unpack:
        return ["takes any further keyword"]
    return [f"takes the keyword {key}" for key in typing.get_args(annotation)[0].__annotations__]


def _commands():
    cli = importlib.import_module("fwtheory.cli")
    for command in cli._COMMANDS:
        [commands] = cli._parser(command)._subparsers._group_actions
        yield f"fwtheory:{command} exists"
        for action in commands.choices[command]._actions:
            for flag in action.option_strings or [f"<{action.metavar or action.dest}>"]:
                yield f"fwtheory:{command} takes {flag} {'alone' if action.nargs == 0 else 'with a value'}"
                yield from (f"fwtheory:{command} takes {flag} {choice}" for choice in action.choices or ())
                if action.required and action.nargs != "*":
                    yield f"fwtheory:{command} needs {flag}"


def _plugin():
    if _exists("fwtheory.pytest_plugin"):
        plugin = importlib.import_module("fwtheory.pytest_plugin")
        yield from (f"pytest takes --fwtheory-{name}" for name in plugin._OPTIONS)
        yield from ["pytest has the fixture verify"] if hasattr(plugin, "verify") else []


def _claims():
    yield from (f"claim {claim.id} exists" for claim in importlib.import_module("fwtheory.bounds").CLAIMS)


if __name__ == "__main__":
    print("\n".join(facts()))
