"""From a request to a conclusion."""

from fwtheory.files.numbers import parse_integer
from fwtheory.hunt.cluster import ClusterCrew
from fwtheory.hunt.conclusion import Conclusion, conclude
from fwtheory.hunt.crew import LocalCrew
from fwtheory.hunt.hunting import Budget, Hunt
from fwtheory.hunt.request import Request
from fwtheory.support.errors import InputError
from fwtheory.support.workers import available_cores

# With start-up and a report, the command then ends within a minute.
DEFAULT_SECONDS = 50
MOST_SECONDS = 30 * 24 * 3600
MOST_WORKERS = 1024
MOST_TRIALS = 10**12


def run_hunt(
    request: Request,
    *,
    seconds: float,
    trials: int | None,
    seed: int,
    workers: int | None,
    scheduler: str | None,
) -> Conclusion:
    if isinstance(seconds, bool) or not isinstance(seconds, int | float) or not 0 < seconds <= MOST_SECONDS:
        raise InputError(f"seconds: expected a number above 0 and at most {MOST_SECONDS}, not {seconds!r}")
    if workers is not None and scheduler is not None:
        raise InputError("give either a number of workers or a scheduler, which has its own")
    budget = Budget(seconds, None if trials is None else parse_integer(trials, "trials", 1, MOST_TRIALS))
    size = available_cores() if workers is None else parse_integer(workers, "workers", 1, MOST_WORKERS)
    quarry = request.quarry()
    hunt = Hunt(quarry, budget, parse_integer(seed, "seed", 0, 2**64 - 1))
    if not quarry.samples:
        result = quarry.without_cases("not-applicable")
        result.message = "it has no strategy to draw cases from, and the hunt never uses stored ones"
        return Conclusion(result, 0, [], False)
    hunt.run(LocalCrew(quarry, size) if scheduler is None else ClusterCrew(quarry, request, scheduler))
    return conclude(quarry, hunt.findings, hunt.was_interrupted)
