"""The last October's flexibility volumes, from two DSOs and the TSO to each receiver's files."""

import random
from collections.abc import Iterator
from datetime import date

from accounts.models import User
from citygate.demo.fleet import gs1
from citygate.demo.loading import load
from core.scope import acting_as
from core.writing import commit
from formats.tables.sources import InputFile
from formats.toe.months import position_of, start_of
from formats.toe.volumes import CSM, DOWN, INJECTION, OFF_TAKE, OPT_OUT, PASS_THROUGH, UP
from market.services import save_participant
from market.toe.models import Month
from market.toe.services import generate

_COMPANIES = (
    ("supplier", "Fictional Power North"),
    ("supplier", "Fictional Power South"),
    ("brp", "Fictional Balance One"),
    ("brp", "Fictional Balance Two"),
    ("fsp", "Fictional Flex Pool"),
    ("fsp", "Fictional Demand Response"),
)
# The points that each user loads: supplier, BRP and FSP as indexes in `_COMPANIES`, regime, and supply direction.
_POINTS = {
    "engineer@polder.example": [
        (0, 2, 4, CSM, OFF_TAKE),
        (0, 2, 5, OPT_OUT, OFF_TAKE),
        (1, 3, 4, PASS_THROUGH, OFF_TAKE),
    ],
    "engineer@heide.example": [(0, 2, 4, CSM, OFF_TAKE), (1, 3, 5, CSM, INJECTION)],
    "engineer@tso.example": [(1, 2, 4, CSM, OFF_TAKE), (0, 2, 5, PASS_THROUGH, INJECTION)],
}
_HEADER = "start,access_point,supplier,brp,fsp,regime,supply_direction,delivery_direction,power\n"


def install(today: date, users: dict[str, User]) -> None:
    month, tso = date(today.year - (today.month <= 10), 10, 1), users["engineer@tso.example"].viewer()
    with acting_as(tso):
        for index, (role, name) in enumerate(_COMPANIES):
            numbers = {"gln": gs1(f"2000000090{index:02}"), "enterprise_number": _enterprise(index)}
            commit(save_participant, None, {"role": role, "name": name, **numbers})
    for number, (email, points) in enumerate(_POINTS.items()):
        with acting_as(users[email].viewer()):
            load(InputFile(f"fictional-flexibility-{month:%Y-%m}.csv", "".join(_lines(month, number, points)).encode()))
    with acting_as(tso):
        generate(Month.objects.get(month=month))


def _lines(month: date, operator: int, points: list[tuple[int, int, int, str, str]]) -> Iterator[str]:
    """Yield a CSV file with a few activations of two hours, and one for all 100 quarter-hours of the last Sunday."""
    chance = random.Random(operator)
    sunday = 31 - month.replace(day=31).isoweekday() % 7
    yield _HEADER
    for index, (*companies, regime, supply) in enumerate(points):
        key = ",".join([gs1(f"20000000009{operator}{index:04}1"), *map(_enterprise, companies), regime, supply])
        activations = [(day, chance.randrange(28, 80), 8) for day in sorted(chance.sample(range(1, 24), 5))]
        for day, offset, length in [*activations, (sunday, 0, 100)]:
            first, direction = position_of(month.replace(day=day), month) + offset, chance.choice((UP, DOWN))
            for position in range(first, first + length):
                start = start_of(month, position).isoformat(timespec="minutes")
                yield f"{start},{key},{direction},{chance.randrange(2_000, 9_000) / 10}\n"


def _enterprise(index: int) -> str:
    """Return a fictional enterprise number. Belgium gives out none that starts with 00."""
    number = 200_001 + index
    return f"{number:08}{97 - number % 97:02}"
