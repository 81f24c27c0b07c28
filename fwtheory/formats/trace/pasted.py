"""A trace that was copied from a terminal, with the commands and the other output around it."""

import re
from collections.abc import Callable
from dataclasses import replace

from fwtheory.formats.recording import RecordedTrace
from fwtheory.runtime.errors import InputError

# Colours, and the cursor movements with which FrankWolfe.jl redraws its last row.
_ESCAPE = re.compile(r"(?:\x1b|\\e)\[[\d;?]*[A-Za-z]")
_PROMPTS = (
    r"(?:julia|shell|octave(?::\d+)?)>.*",
    r"In \[\d*\]:.*",
    r"\$ .*",
    # Programs print arrows too, so what follows these must look like code.
    r">>>? *(?:[a-zA-Z_][\w.]*(?:[(\[].*)?|[\w., ]+= *[a-zA-Z_][\w.]*[(.].*|(?:import|from) .*)?",
    # What Julia prints above an array.
    r"\d+(?:-element|×\d+) [\w.]+\{.*:",
)
_BREAK = re.compile(rf"^[ \t]*(?:{'|'.join(_PROMPTS)})[ \t]*$", re.MULTILINE)
_OUTPUT_LABEL = re.compile(r"^Out\[\d+\]:", re.MULTILINE)
_ELISION = re.compile(r"^[ \t]*⋮[ \t⋮⋱]*$", re.MULTILINE)
# Julia's and Python's way to print a list of rows on one line.
_TUPLES = re.compile(r"^(?:Any|Tuple\{[^\n\[]*\})?\[(\(\d+, .*\))\][ \t]*$", re.MULTILINE)


def trace_of_pasted(text: str, where: str, read: Callable[[str], RecordedTrace]) -> RecordedTrace:
    """Prompts cut the text into outputs. The trace is the one output that `read` finds several rows in."""
    text = _OUTPUT_LABEL.sub("", _ESCAPE.sub("", text))
    text = _TUPLES.sub(lambda found: found[1].replace("), (", ")\n("), text)
    outputs = _outputs(text) if re.search("[>$:]", text) else {}
    if not outputs:
        return _read_shortened(text, where, read)
    traces, refusals = {}, {}
    for first, output in outputs.items():
        try:
            trace = _read_shortened("\n" * (first - 1) + output, where, read)
        except InputError as error:
            refusals[first] = error
        else:
            if len(trace) > 1 or len(outputs) == 1:
                traces[first] = trace
    if len(traces) > 1:
        one, other, *_ = traces
        raise InputError(f"{where}: has a table from line {one}, and another from line {other}; keep one")
    if not traces:
        if refusals:
            raise refusals[max(refusals, key=lambda first: len(outputs[first]))]
        raise InputError(f"{where}: has no table of several rows between its prompts")
    ((first, trace),) = traces.items()
    if len(outputs) == 1:
        return trace
    last = first + outputs[first].count("\n")
    return replace(trace, notes=(*trace.notes, f"lines {first} to {last} are read, and other output is not"))


def _outputs(text: str) -> dict[int, str]:
    """Those with a digit, by the number of their first line. There are none without a prompt."""
    pieces, outputs, number = _BREAK.split(text), {}, 1
    for piece in pieces if len(pieces) > 1 else []:
        if re.search(r"\d", piece):
            below = piece.lstrip("\n")
            outputs[number + len(piece) - len(below)] = below.rstrip()
        number += piece.count("\n")
    return outputs


def _read_shortened(text: str, where: str, read: Callable[[str], RecordedTrace]) -> RecordedTrace:
    """Julia leaves out the middle of a long list, which does no harm where the rows are numbered."""
    if "⋮" not in text:
        return read(text)
    trace = read(_ELISION.sub("", text))
    if trace.steps is None:
        raise InputError(f"{where}: ⋮ stands for rows that were not printed; print them all, or number them")
    return trace
