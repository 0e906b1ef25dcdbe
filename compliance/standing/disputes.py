"""The stations that are compliant only by a record that the other party disputes."""

from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

from common.messages import Message, say
from compliance import rules
from compliance.labels import STATUSES
from compliance.models import Acceptance, AcceptanceState
from compliance.rules import Outcome, Status
from compliance.rules.lapse import lapse_days
from compliance.standing.fleet import Fleet

_COMPLIANT = (Status.OK, Status.DUE_SOON)


@dataclass(frozen=True, slots=True)
class WithoutDisputed:
    """By station code: its warning, if it has one, and the first day on which that may change."""

    warnings: dict[str, Message] = field(default_factory=dict)
    lapses: dict[str, date] = field(default_factory=dict)


def without_disputed(fleet: Fleet) -> WithoutDisputed:
    """Assesses the compliant stations again without what is disputed. A failure stays: it never helps a station."""
    disputes = list(
        Acceptance.objects.filter(state=AcceptanceState.DISPUTED).values(
            "control", "series_check", "placement", "side", "placement__author"
        )
    )
    if not disputes:
        return WithoutDisputed()
    controls, checks, stays = ({each[name] for each in disputes} for name in ("control", "series_check", "placement"))
    undated = {row["serial"] for row in fleet.tables["placements"] if row["id"] in stays and not row["installed_on"]}
    facts = replace(
        fleet.facts,
        controls=[
            each
            for row, each in zip(fleet.tables["controls"], fleet.facts.controls, strict=True)
            if row["id"] not in controls or each.outcome == Outcome.FAIL
        ],
        series_checks=[
            each
            for row, each in zip(fleet.tables["series_checks"], fleet.facts.series_checks, strict=True)
            if row["id"] not in checks or not each.passed
        ],
        placements=_placements(fleet, disputes),
        meters=[replace(each, year_built=None) if each.serial in undated else each for each in fleet.facts.meters],
    )
    if facts == fleet.facts:
        return WithoutDisputed()
    otherwise = rules.assess(
        facts, fleet.day, [each.station for each in fleet.assessments if each.status in _COMPLIANT]
    )
    warnings = {
        each.station: say(
            "This station is compliant only by a disputed record. Without that, its status would be “{status}”.",
            status=STATUSES[each.status],
        )
        for each in otherwise
        if each.status in (Status.OVERDUE, Status.INCOMPLETE)
    }
    return WithoutDisputed(warnings, lapse_days(facts, fleet.day, otherwise))


def _placements(fleet: Fleet, disputes: list[Any]) -> list[rules.Placement]:
    """Without a disputed swap, the meter before it stands on.

    Of its own placement, a side disputes what the other added: the removal, or else the date that was filled in.
    """
    stays = dict(zip((row["id"] for row in fleet.tables["placements"]), fleet.facts.placements, strict=True))
    for dispute in disputes:
        if (stay := stays.get(dispute["placement"])) is None:
            continue
        if dispute["side"] == dispute["placement__author"]:
            stays[dispute["placement"]] = (
                replace(stay, removed_on=None) if stay.removed_on else replace(stay, installed_on=None)
            )
            continue
        del stays[dispute["placement"]]
        for pk, each in stays.items():
            if (each.station, each.line, each.end) == (stay.station, stay.line, stay.start):
                stays[pk] = replace(each, removed_on=stay.removed_on)
    return list(stays.values())
