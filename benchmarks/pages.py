"""Requests to the WSGI application on the register in CITYGATE_HOME, taking turns with the floor. Prints a table.

With arguments, only the requests whose name holds one of them. `benchmarks.addresses` says what is asked for.
"""

import json
import re
import sys
import time
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from statistics import median
from typing import TYPE_CHECKING, Any

from django.db import connection
from django.test import Client, RequestFactory

from citygate.commands.startup import database

if TYPE_CHECKING:
    from benchmarks.addresses import Address

Headers = dict[str, str]

# A request within a fifth of its target is repeated more often, because the noise could decide.
_REPEATS, _REPEATS_IF_CLOSE, _CLOSE = 7, 31, 0.2
_USUAL_STATIONS = 600
_BODY = re.compile(r"<tbody.*?</tbody>", re.DOTALL)


@dataclass(frozen=True)
class Timing:
    """`rows` is None for a page that is not a list. Without a `target`, it may take the `allowed` seconds."""

    name: str
    seconds: float
    floor: float
    target: int | None
    allowed: float
    queries: int
    rows: int | None

    @property
    def misses(self) -> bool:
        return self.seconds > self.allowed

    @property
    def figures(self) -> tuple[str, str]:
        """Return the result and the target, in the target's unit."""
        if self.target:
            return f"{self.seconds / self.floor:.1f} ×", f"{self.target} ×"
        return f"{self.seconds:.2f} s", f"{self.allowed:.0f} s"


def credentials(party: str, role: str = "engineer") -> tuple[dict[str, str], dict[str, str]]:
    from accounts.services.tokens import create_token
    from accounts.services.users import accept_terms, add_user
    from core.parties.models import Party
    from core.scope import SYSTEM
    from core.writing import Batch

    batch = Batch(SYSTEM)
    details = {
        "email": f"{time.time_ns()}@bench.example",
        "name": "Bench",
        "mobile": "+32470000000",
        "role": role,
    }
    user = add_user(batch, party=Party.objects.get(code=party), password=None, **details)
    accept_terms(batch, user)
    token = create_token(batch, user, "bench")
    batch.commit()
    return _signed_in(user), {"Authorization": f"Bearer {token}"}


def _signed_in(user: Any) -> dict[str, str]:
    client = Client()
    client.force_login(user)
    return {"Cookie": f"sessionid={client.cookies['sessionid'].value}"}


def _answer(application: Any, url: str, headers: Headers) -> tuple[int, bytes, float]:
    """Return the status, the body and the seconds that it took."""
    statuses: list[str] = []
    environ = RequestFactory().get(url, headers=headers | {"Host": "localhost"}).environ
    start = time.perf_counter()
    response = application(environ, lambda status, _headers: statuses.append(status))
    body = b"".join(response)
    response.close()
    return int(statuses[0][:3]), body, time.perf_counter() - start


def _seconds(application: Any, url: str, headers: Headers) -> float:
    status, _body, seconds = _answer(application, url, headers)
    if status != 200:
        raise RuntimeError(f"{url} answered {status}")
    return seconds


def _queries(application: Any, url: str, headers: Headers) -> int:
    return _counted(application, url, headers)[1]


def _counted(application: Any, url: str, headers: Headers) -> tuple[float, int]:
    """Return a request's seconds and its number of queries."""
    seen = []

    def count(execute: Any, *arguments: Any) -> Any:
        seen.append(arguments[0])
        return execute(*arguments)

    with connection.execute_wrapper(count):
        return _seconds(application, url, headers), len(seen)


def _rows_in(body: str) -> int | None:
    if body.startswith("{"):
        results = json.loads(body).get("results")
        return None if results is None else len(results)
    rows = sum(table.count("<tr") for table in _BODY.findall(body))
    return rows if rows or '<p class="empty">' in body else None


class Bench:
    """Times the requests whose name holds one of `wanted`. Those that are not answered end up in `unanswered`."""

    def __init__(self, wanted: list[str]) -> None:
        from benchmarks.floor import bare_application
        from citygate.wsgi import application
        from core.scope import unscoped
        from stations.models import Station

        self.wanted, self.application, self.floor = wanted, application, bare_application()
        self.unanswered: list[str] = []
        self._credentials = cache(credentials)
        with unscoped():
            # One second at the usual size, and a fifth more than in proportion above it.
            self._whole_register = max(1, round(1.2 * Station.objects.count() / _USUAL_STATIONS))

    def timings(self) -> Iterator[Timing]:
        yield from self._of_party("TSO", "", "admin")
        yield from self._of_party("POLDER", " as a DSO", "spoc")
        yield from self._of_a_technician()

    def _of_party(self, party: str, who: str, manager: str) -> Iterator[Timing]:
        from benchmarks import addresses

        waiting = deque([*addresses.pages(is_tso=party == "TSO"), *addresses.api_lists()])
        records: dict[str, Address] = {}
        while waiting:
            address = waiting.popleft()
            name = f"`{address.url}`{who}"
            if not (self._wants(name) or address in records.values()):
                continue
            for role in (address.role, manager):
                headers = self._headers(party, role, address.url)
                status, body, _time = _answer(self.application, address.url, headers)
                if status != 403:
                    break
            if status == 200 and not body.startswith((b"<!doctype", b"{")):
                continue  # a row's link to a download
            if status == 200:
                yield self._timing(name, address, headers, body.decode())
                found = {route: each for route, each in addresses.records_in(body.decode()) if route not in records}
                records |= found
                waiting.extendleft(found.values())
            elif status != 403 or party == "TSO":  # A DSO is refused the TSO's own lists.
                self.unanswered.append(f"{name} ({status})")

    def _of_a_technician(self) -> Iterator[Timing]:
        """Time the day of the technician with the first visit, and its copy for the phone."""
        from benchmarks.addresses import LIST, WHOLE_REGISTER, Address
        from compliance.planning.models import Plan
        from core.scope import unscoped

        for address in (Address("/my-day/", LIST), Address("/my-day/copy/", WHOLE_REGISTER)):
            if self._wants(name := f"`{address.url}` as a technician"):
                with unscoped():
                    cookie = _signed_in(
                        Plan.objects.filter(person__technician__isnull=False).earliest("date", "pk").person
                    )
                _status, body, _time = _answer(self.application, address.url, cookie)
                yield self._timing(name, address, cookie, body.decode())

    def _wants(self, name: str) -> bool:
        return not self.wanted or any(part in name for part in self.wanted)

    def _headers(self, party: str, role: str, url: str) -> Headers:
        from core.scope import unscoped

        with unscoped():
            cookie, token = self._credentials(party, role)
        return token if url.startswith("/api/") else cookie

    def _timing(self, name: str, address: "Address", headers: Headers, body: str) -> Timing:
        """Time a request that has been answered once already, so that its templates and queries are built."""

        def turns(count: int) -> list[tuple[float, float]]:
            return [
                (_seconds(self.application, address.url, headers), _seconds(self.floor, "/", {})) for _ in range(count)
            ]

        seconds, queries = _counted(self.application, address.url, headers)
        # What takes seconds is not repeated again.
        pairs = turns(_REPEATS) if seconds < 0.2 else [(seconds, _seconds(self.floor, "/", {}))]
        ratio = median(own / floor for own, floor in pairs)
        if address.target and abs(ratio / address.target - 1) < _CLOSE:
            pairs += turns(_REPEATS_IF_CLOSE - len(pairs))
        seconds, floor = (median(column) for column in zip(*pairs, strict=True))
        allowed = address.target * floor if address.target else self._whole_register
        return Timing(name, seconds, floor, address.target, allowed, queries, _rows_in(body))


def _summary(timings: list[Timing], unanswered: list[str]) -> Iterator[str]:
    missing = sorted((each for each in timings if each.misses), key=lambda each: -each.seconds / each.allowed)
    yield f"\n{len(missing)} of the {len(timings)} requests miss their target.\n"
    yield from ("- {}: {} for {}".format(each.name, *each.figures) for each in missing)
    if empty := [each.name for each in timings if each.rows == 0]:
        yield f"\n{len(empty)} have no rows, and so prove little: {', '.join(empty)}."
    if unanswered:
        yield f"\nNot measured, with the status that they answered: {', '.join(unanswered)}."


def main(wanted: list[str]) -> None:
    with database():
        bench, timings = Bench(wanted), []
    print("| request | ms | floor | result | target | queries | rows |", "| --- " * 7 + "|", sep="\n")
    for each in bench.timings():
        timings.append(each)
        times = f"{each.seconds * 1000:.1f}", f"{each.floor * 1000:.1f}"
        cells = each.name, *times, *each.figures, each.queries, "" if each.rows is None else each.rows
        print("|", " | ".join(map(str, cells)), "|", flush=True)
    print(*_summary(timings, bench.unanswered), sep="\n")


if __name__ == "__main__":
    main(sys.argv[1:])
