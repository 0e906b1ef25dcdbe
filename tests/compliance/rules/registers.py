"""Generated registers that hold no conflict. They are small and use few days, so that facts meet and tie."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from compliance.rules import (
    Agreement,
    Change,
    Control,
    Facts,
    Meter,
    Placement,
    Reading,
    Recognition,
    SeriesCheck,
    Station,
)

DSOS = "NORTH", "SOUTH"
LINES = [("S", "1"), ("S", "2"), ("S", "3"), ("T", "1"), ("T", "2")]
SERIALS = "ABCDEFG"
# Some are 5, 10, 15 or 30 years before 2024, so that warnings and due dates fall among the later ones.
OLD_DAYS = [date(1994, 6, 1), date(2009, 4, 15), date(2010, 3, 1), date(2014, 9, 1), date(2019, 7, 1), date(2023, 5, 1)]
RECENT_DAYS = [date(2024, 2, 29) + timedelta(days) for days in (0, 1, 30, 75, 120, 200, 306, 307, 380)]
DAYS = OLD_DAYS + RECENT_DAYS


def seeded(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=[HealthCheck.too_slow],
    )


def _station(random, code):
    changes = [
        Change(since, random.choice(["", *DSOS]), random.choice([None, True, False]), random.choice(["", "tso"]))
        for since in random.sample(DAYS, random.randint(0, 3))
    ]
    volumes = {year: random.choice([5_000_000, 6_000_000, 9_000_000]) for year in random.sample(range(2021, 2026), 2)}
    closed_on = random.choice(RECENT_DAYS) if random.random() < 0.25 else None
    return Station(code, random.choice(DSOS), random.random() < 0.7, "", "dso", closed_on, changes, volumes)


def _placements(random):
    """Walks through the days, taking meters out and putting in ones from stock."""
    done, standing = [], {}
    for day in [None, *DAYS]:
        for where in LINES:
            if where in standing and random.random() < 0.12:
                done.append(replace(standing.pop(where), removed_on=day))
        for where in LINES:
            if where not in standing and random.random() < (0.7 if day else 0.15):
                stock = sorted(set(SERIALS) - {each.serial for each in standing.values()})
                standing[where] = Placement(*where, random.choice(stock), day)
    return [*done, *standing.values()]


def _controls(random, placements):
    controls = []
    for _ in range(random.randint(0, 8)):
        serial, day = random.choice(SERIALS), random.choice(DAYS)
        kinds = ["revision", "recalibration", "initial_verification"]
        if any(each.serial == serial and each.allows_check_on(day) for each in placements):
            kinds += ["in_service_check"] * 3
        kind = random.choice(kinds)
        for _ in range(random.choice([1, 1, 2])):
            outcome = random.choice(["pass", "pass", "pass", "fail", "info"])
            if kind == "in_service_check":
                controls.append(Control(serial, day, kind, outcome, None, random.choice(["spin", "clamp", ""])))
            else:
                controls.append(Control(serial, day, kind, outcome, random.choice([True, None, False])))
    return controls


def _series_checks(random, placements):
    checks = []
    for _ in range(random.randint(0, 8)):
        code, day = random.choice("ST"), random.choice(DAYS)
        there = [each for each in placements if each.station == code and each.allows_check_on(day)]
        pairs = [(a, b) for a in there for b in there if a.line != b.line and a.serial != b.serial]
        if pairs and random.random() < 0.85:
            a, b = random.choice(pairs)
            volume = Decimal(random.choice([1000, 1005, 1010, 1011, 1030]))
            readings = Reading(a.line, a.serial, Decimal(1000)), Reading(b.line, b.serial, volume)
            checks.append(SeriesCheck(code, day, readings))
        else:
            checks.append(SeriesCheck(code, day))
    return checks


def random_register(random):
    placements = _placements(random)
    recognised = [None, *OLD_DAYS[:1] * 8, *DAYS[::2]]
    return Facts(
        [_station(random, code) for code in "ST"],
        placements,
        [Meter(serial, random.choice([None, 1985, 2009])) for serial in SERIALS],
        _controls(random, placements),
        [
            Recognition(name, dso, Decimal(random.choice("123")), random.choice(recognised), random.choice(recognised))
            for name in ("spin", "clamp")
            for dso in DSOS
        ],
        _series_checks(random, placements),
        {"SOUTH": Agreement("calendar_year", 30)},
    )


# One seed for a whole register: drawing its hundreds of choices one by one costs more than assessing it.
randoms = st.randoms(use_true_random=True)
registers = randoms.map(random_register)
days = st.builds(
    lambda day, shift: day + timedelta(shift), st.sampled_from(DAYS[::-1]), st.sampled_from([0, -1, 1, 20])
)


def shuffled(facts, random):
    def mix(rows):
        return random.sample(list(rows), len(rows))

    return Facts(
        mix([replace(s, changes=mix(s.changes), volumes=dict(mix(s.volumes.items()))) for s in facts.stations]),
        mix(facts.placements),
        mix(facts.meters),
        mix(facts.controls),
        mix(facts.recognitions),
        mix([replace(check, readings=tuple(mix(check.readings))) for check in facts.series_checks]),
        facts.agreements,
    )


def as_known_on(facts, as_of):
    """The register as someone who records each fact on its own day had it."""

    def known(day):
        return day if day and day <= as_of else None

    return replace(
        facts,
        stations=[
            replace(
                each,
                closed_on=known(each.closed_on),
                changes=[change for change in each.changes if known(change.since)],
                volumes={year: volume for year, volume in each.volumes.items() if year < as_of.year},
            )
            for each in facts.stations
        ],
        placements=[
            replace(each, removed_on=known(each.removed_on))
            for each in facts.placements
            if each.installed_on is None or known(each.installed_on)
        ],
        controls=[each for each in facts.controls if known(each.date)],
        recognitions=[
            replace(
                each, tso_recognised_on=known(each.tso_recognised_on), dso_recognised_on=known(each.dso_recognised_on)
            )
            for each in facts.recognitions
            if known(each.tso_recognised_on) or known(each.dso_recognised_on)
        ],
        series_checks=[each for each in facts.series_checks if known(each.date)],
    )
