"""The table of faults against checks, as `benchmarks/guard_faults.py --save` last measured it."""

import json
from pathlib import Path
from typing import Any

from fwtheory.support.exhibits import Section, Table

MEASUREMENT = Path(__file__).with_name("power.json")


def fault_section(measured: dict[str, Any] | None = None) -> Section:
    measured = measured or json.loads(MEASUREMENT.read_text(encoding="utf-8"))
    faults, seeds = measured["faults"], measured["seeds"]
    checks = [check for check in measured["checks"] if any(check in fault["fired"] for fault in faults)]
    always = sum(fault["caught"] == seeds for fault in faults)
    by_bounds = sum("guarantees" in fault["fired"] for fault in faults)
    table: Table = {
        "id": "guard-faults",
        "title": "Faults against checks",
        "columns": ["fault", "method", "seeds caught", *(check.rpartition("/")[2] for check in checks)],
        "rows": [
            [
                fault["name"],
                fault["method"],
                fault["caught"],
                *(fault["fired"].get(check, "") for check in checks),
            ]
            for fault in faults
        ],
        "caption": f"Under a check: on how many of the first seed's {measured['examples']} problems it was "
        "the first to fail. Under guarantees: how many of the catalogue's claims were violated.",
    }
    text = (
        f"The guard caught {always} of {len(faults)} faulty implementations on every one of {seeds} seeds. "
        f"The guarantees alone caught {by_bounds} on the first seed.\n\n"
        f"Measured by benchmarks/guard_faults.py with fwtheory {measured['version']}, and not by this run."
    )
    return {"title": "What the guard catches", "text": text, "tables": [table]}
