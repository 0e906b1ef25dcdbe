"""A phase as Markdown."""

from collections import defaultdict
from collections.abc import Iterator
from math import ceil

from benchmarks.load.client import Exchange
from benchmarks.load.phases import Phase


def percentile(ordered: list[float], percent: int) -> float:
    """Return a percentile by nearest rank, so that it is a time that was measured."""
    return ordered[ceil(len(ordered) * percent / 100) - 1]


def describe(phase: Phase) -> Iterator[str]:
    answered, errors = [each for each in phase.exchanges if not each.problem], phase.errors()
    yield f"\n## {phase.title}\n"
    yield (
        f"{len(answered) / phase.seconds:.1f} requests/s for {phase.seconds:.0f} s, with {len(errors)} errors. "
        f"The generator used {phase.cpu_seconds / phase.seconds:.0%} of one core.\n"
    )
    yield "| request | answered | median, ms | 95th, ms | 99th, ms | errors |\n| --- | --- | --- | --- | --- | --- |"
    yield _row("all", phase.exchanges, errors)
    by_kind = defaultdict(list)
    for each in phase.exchanges:
        by_kind[each.kind].append(each)
    for kind, own in sorted(by_kind.items(), key=lambda item: -len(item[1])):
        yield _row(kind, own, [each for each in errors if each.kind == kind])
    if phase.outages:
        yield "\n| fault | seconds | requests that failed meanwhile |\n| --- | --- | --- |"
    for outage in phase.outages:
        failed = sum(outage.explains(each) for each in phase.exchanges if each.problem)
        yield f"| {outage.what} | {outage.end - outage.start:.1f} | {failed} |"


def _row(name: str, exchanges: list[Exchange], errors: list[Exchange]) -> str:
    ms = sorted(1000 * (each.end - each.start) for each in exchanges if not each.problem)
    figures = [f"{percentile(ms, percent):,.0f}" if ms else "" for percent in (50, 95, 99)]
    return f"| {' | '.join([name, f'{len(ms):,}', *figures, str(len(errors))])} |"
