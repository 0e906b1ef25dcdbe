"""`python -m benchmarks.load.seed USERS` adds users and some hourly data, and prints the `Participants` as JSON."""

# ruff: noqa: E402
import json
import sys
from collections import defaultdict
from collections.abc import Callable
from dataclasses import asdict
from datetime import timedelta
from typing import TypeVar

from django.db.models import Q
from django.test import Client

from benchmarks.load.infeed import infeed_file
from benchmarks.load.participants import QUIET_DAYS, TSO, Participants, Person, Site, dispatching_of
from citygate.commands.startup import database, set_up
from common.dates import today
from common.gas_time import days_between
from formats.tables.sources import InputFile

set_up()

from accounts.services.tokens import create_token
from accounts.services.users import accept_terms, add_user
from citygate.demo.fleet import gs1
from citygate.demo.loading import load
from compliance.models import Control, SeriesCheck
from compliance.planning.models import Plan
from compliance.queries import DUE_ROWS
from contacts.services import save_contact
from core.parties.models import Party
from core.scope import SYSTEM, Role
from core.writing import Batch
from metering import review
from stations.models import Placement, Station

T = TypeVar("T")

_PARTIES = (TSO, "POLDER", "HEIDE", TSO, "COLLINES")
# Each turn of the parties takes the next role. The TSO has admins where a DSO has a SPOC.
_ROLES = (Role.ENGINEER, Role.READER, Role.SPOC, *(Role.ENGINEER, Role.ENGINEER, Role.READER) * 2, Role.ENGINEER)
_CHARTED_PER_DSO, _CHARTED_DAYS = 2, 90


def _person(number: int, parties: dict[str, Party]) -> Person:
    turn, place = divmod(number, len(_PARTIES))
    party, role = _PARTIES[place], _ROLES[turn % len(_ROLES)]
    role = Role.ADMIN if (party, role) == (TSO, Role.SPOC) else role
    batch, client = Batch(SYSTEM), Client()
    details = {"email": f"user{number}@load.example", "name": f"User {number}", "mobile": f"+3247001{number:04}"}
    user = add_user(batch, party=parties[party], role=role, password=None, **details)
    accept_terms(batch, user)
    token = create_token(batch, user, "load")
    batch.commit()
    client.force_login(user)
    return Person(party, role, client.cookies["sessionid"].value, token, [], [])


def _dispatchings(parties: dict[str, Party]) -> None:
    batch = Batch(SYSTEM)
    for code in parties:
        save_contact(batch, None, {"party": code, "role": "dispatching", "name": code, "email": dispatching_of(code)})
    batch.commit()


def _sites(tso: Party) -> list[Site]:
    since = today() - timedelta(QUIET_DAYS)
    busy = {
        *SeriesCheck.objects.filter(date__gte=since).values_list("station", flat=True),
        *Control.objects.filter(date__gte=since).values_list("meter__placements__station", flat=True),
        *Placement.objects.filter(Q(installed_on__gte=since) | Q(installed_on=None)).values_list("station", flat=True),
    }
    by_station = defaultdict(list)
    for placement in Placement.objects.filter(removed_on=None).select_related("line", "meter").order_by("line__name"):
        by_station[placement.station_id].append(placement)
    stations = Station.objects.filter(current_series=True, closed_on=None).order_by("pk")
    return [
        Site(
            code,
            placements[0].meter.serial,
            ean,
            gos,
            [gs1(f"200000003{each.line_id:08}") for each in placements],
            gln,
            tso.gln,
        )
        for pk, code, ean, gos, gln in stations.values_list("pk", "code", "ean", "gos__ean", "current_dso__gln")
        if pk not in busy and len(placements := by_station[pk]) == 2
    ]


def _distribute(participants: Participants, work: list[tuple[str, T]], hand: Callable[[Person], list[T]]) -> None:
    """Give each piece of work to the user with the least, among those who may write at its station."""
    writers = [person for person in participants.people if person.role != Role.READER]
    for code, piece in work:
        allowed = (person for person in writers if participants.may_see(person.party, code))
        min(map(hand, allowed), key=len).append(piece)
    if not all(map(hand, writers)):
        sys.exit("There are too few stations to give each user work of their own.")


def main(users: int) -> Participants:
    parties, stations = Party.objects.in_bulk(field_name="code"), Station.objects.order_by("pk")
    _dispatchings(parties)
    participants = Participants(
        [_person(number, parties) for number in range(users)],
        dict(stations.values_list("code", "current_dso__code")),
        dict(stations.values_list("code", "name")),
        [],
    )
    sites, days = _sites(parties[TSO]), days_between(today() - timedelta(_CHARTED_DAYS), today() - timedelta(2))
    for dso in parties.keys() - {TSO}:
        charted = [site for site in sites if participants.dso_of[site.code] == dso][:_CHARTED_PER_DSO]
        load(InputFile(f"infeed-{dso}.txt", infeed_file(charted, days)))
        participants.charted += [site.code for site in charted]
    participants.charted.sort()
    review.catch_up()
    _distribute(
        participants,
        [(site.code, site) for site in sites if site.code not in participants.charted],
        lambda person: person.sites,
    )
    # Work that is done ends its plan, so plans are made elsewhere.
    taken = {site.code for site in sites} | set(Plan.objects.values_list("station__code", flat=True))
    due = {row["station"]: row for row in DUE_ROWS.only("station", "kind", "serial").rows()}
    _distribute(
        participants, [(code, row) for code, row in due.items() if code not in taken], lambda person: person.to_plan
    )
    return participants


with database():
    print(json.dumps(asdict(main(int(sys.argv[1])))))
