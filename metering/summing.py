"""Adding up a station's gas. A total from a file and its parts measure the same gas, so only one of them counts."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from formats.readings import MISSING, Status

Nodes = frozenset[str]
# Two measurements of the same gas may differ by this share, as two meters in series may.
_AGREEMENT = 0.01
# Five units, in millionths: lines and their total may each have been rounded to a whole unit.
_ROUNDING = 5_000_000


@dataclass(frozen=True, slots=True)
class Flow:
    """The values of one unit, per interval. Where `whole` is false, a part that should have a value has none."""

    values: NDArray[np.int64]  # in millionths
    status: NDArray[np.uint8]  # the lowest of the parts that have a value
    whole: NDArray[np.bool_]


def add(flows: Iterable[Flow], size: int) -> Flow:
    """Add up flows per interval. A missing value adds nothing."""
    flows = list(flows)
    if len(flows) == 1:
        return flows[0]
    total, status, whole = np.zeros(size, np.int64), np.full(size, Status.VALIDATED, np.uint8), np.ones(size, bool)
    any_value = np.zeros(size, bool)
    for flow in flows:
        present = flow.values != MISSING
        np.add(total, flow.values, out=total, where=present)
        np.minimum(status, flow.status, out=status, where=present)
        any_value |= present
        whole &= flow.whole
    total[~any_value], status[~any_value] = MISSING, Status.NO_DATA
    return Flow(total, status, whole)


def best_of(parts: Flow, given: Flow | None) -> Flow:
    """Choose, per interval, between the sum of the parts and the total that a file gives.

    The total counts if it is more complete or has a higher status. If it holds more gas than complete parts and has no
    lower status, a part must be unknown, so the result is not whole.
    """
    if given is None:
        return parts
    is_better = np.where(given.whole, ~parts.whole | (given.status > parts.status), parts.values == MISSING)
    takes_over = (given.values != MISSING) & is_better
    exceeds = (given.status >= parts.status) & (_sizes(given) > _sizes(parts) * (1 + _AGREEMENT) + _ROUNDING)
    return Flow(
        np.where(takes_over, given.values, parts.values),
        np.where(takes_over, given.status, parts.status),
        np.where(takes_over, given.whole, parts.whole & ~exceeds & (given.whole | (parts.values != MISSING))),
    )


def station_sum(
    placed: Mapping[Nodes, Flow], unplaced: Flow | None, totals: Mapping[Nodes, Flow], registered: Nodes, size: int
) -> Flow:
    """Return a station's gas, counted once.

    `placed` has the lines that files put at a node, `unplaced` the other lines, `totals` the nodes' totals, and
    `registered` the nodes in the register.
    """
    lines, totals = _joined(placed, totals, size)
    parts = {nodes: _of_nodes(nodes, lines, totals, size) for nodes in lines.keys() | totals.keys()}
    if unplaced is None:
        unknown = [parts.pop(nodes) for nodes in totals if lines and nodes not in lines and not nodes & registered]
        known = add(parts.values(), size)
        return _with_unknown_nodes(known, add(unknown, size), parts.values()) if unknown else known

    # A line that no file puts at a node may be at any: it is within their totals, taken together.
    # Only a node that the register lacks, and that has lines of its own, is known to be apart from it.
    shared = [nodes for nodes in totals if not registered or nodes & registered or nodes not in lines]
    apart = [flow for nodes, flow in parts.items() if nodes not in shared]
    by_lines = add([unplaced, *(lines[nodes] for nodes in shared if nodes in lines)], size)
    if not shared:
        return add([by_lines, *apart], size)
    named = frozenset().union(*shared)
    by_totals = add((parts[nodes] for nodes in shared), size)
    has_all = np.full(size, bool(registered) and registered <= named)
    for nodes in shared:
        has_all &= (totals[nodes].values != MISSING) | nodes.isdisjoint(registered)
    covering = replace(by_totals, whole=by_totals.whole & has_all)
    together = _reconciled(by_lines, covering, is_known=named <= registered, may_be_part=not registered)
    is_idle = unplaced.whole & (unplaced.values == MISSING)
    return add([_either(is_idle, by_totals, together), *apart], size)


def _with_unknown_nodes(known: Flow, unknown: Flow, nodes: Iterable[Flow]) -> Flow:
    """Add the totals of nodes that neither the register nor a line names.

    Such a total may be other gas, or that of a known node under another name. It is left out where it agrees with a
    node or with all of them. Either way the sum is not whole.
    """
    of_unknown = _sizes(unknown)
    agrees = np.any([abs(_sizes(each) - of_unknown) <= of_unknown * _AGREEMENT for each in (known, *nodes)], axis=0)
    is_unsure = (of_unknown > 0) & (known.values != MISSING)
    flow = _either(is_unsure & agrees, known, add([known, unknown], len(agrees)))
    return replace(flow, whole=flow.whole & ~is_unsure)


def _sizes(flow: Flow) -> NDArray[np.int64]:
    return abs(np.where(flow.values == MISSING, 0, flow.values))


def _joined(
    placed: Mapping[Nodes, Flow], given: Mapping[Nodes, Flow], size: int
) -> tuple[dict[Nodes, Flow], dict[Nodes, Flow]]:
    """Merge the lines and totals of nodes that also share one total, such as “7, 8”, into that total."""
    lines, totals = dict(placed), dict(given)
    for several in sorted((nodes for nodes in given if len(nodes) > 1), key=lambda nodes: (len(nodes), sorted(nodes))):
        if several not in totals:
            continue
        within = [nodes for nodes in lines.keys() | totals.keys() if nodes & several and nodes != several]
        parts = _covering(several, {nodes: _of_nodes(nodes, lines, totals, size) for nodes in within}, size)
        if own := {nodes: lines.pop(nodes) for nodes in within if nodes in lines}:
            lines[several] = _covering(several, own, size)
        totals = {nodes: flow for nodes, flow in totals.items() if nodes not in within}
        totals[several] = best_of(parts, totals[several])
    return lines, totals


def _covering(nodes: Nodes, parts: Mapping[Nodes, Flow], size: int) -> Flow:
    flow = add(parts.values(), size)
    return replace(flow, whole=flow.whole & (nodes <= frozenset().union(*parts)))


def _of_nodes(nodes: Nodes, lines: Mapping[Nodes, Flow], totals: Mapping[Nodes, Flow], size: int) -> Flow:
    return best_of(lines.get(nodes) or add([], size), totals.get(nodes))


def _reconciled(lines: Flow, totals: Flow, *, is_known: bool, may_be_part: bool) -> Flow:
    """Choose between the lines and the totals.

    Where neither surely holds all the gas, the larger counts, and the sum is not whole. Unless the register has the
    totals' nodes, whole lines are sure only if the totals do not contradict them.
    """
    present = totals.values != MISSING
    of_lines, of_totals = _sizes(lines), _sizes(totals)
    exceeds, falls_short = of_totals > of_lines * (1 + _AGREEMENT), of_totals < of_lines * (1 - _AGREEMENT)
    contradicts = (exceeds | (falls_short & (not may_be_part))) & (not is_known)
    is_unsure = present & np.where(lines.whole, contradicts, ~totals.whole)
    larger = _either((of_totals > of_lines) | (lines.values == MISSING), totals, lines)
    return _either(is_unsure, replace(larger, whole=np.zeros_like(present)), best_of(lines, totals))


def _either(takes_first: NDArray[np.bool_], first: Flow, second: Flow) -> Flow:
    return Flow(
        np.where(takes_first, first.values, second.values),
        np.where(takes_first, first.status, second.status),
        np.where(takes_first, first.whole, second.whole),
    )
