"""Every route of the URL map, with one DSO's objects filled in."""

import re
from dataclasses import dataclass

from django.apps import apps
from django.contrib.contenttypes.models import ContentType
from django.urls import URLResolver, get_resolver

from accounts.models import RecoveryCode, Token
from compliance.energy.models import Summary
from compliance.models import (
    Attachment,
    Cause,
    Configuration,
    Control,
    ControlCase,
    Cost,
    GasQuality,
    Instrument,
    MeterType,
    Report,
    SeriesCheck,
    Technique,
)
from compliance.planning.models import Plan
from core.exchange.models import InboxFile, Journal
from core.idempotency.models import Receipt, UnsentForm
from core.scope import acting_as
from metering.models import AccessPoint, Flag, Point
from stations.models import Change, Line, Meter, Placement, Station, Volume
from tests import world
from tests.accounts.helpdesk import sample_rows as helpdesk
from tests.accounts.people import sample_rows as people
from tests.citygate.portal.report import sample_rows as report
from tests.compliance import sample_rows as compliance
from tests.compliance.agreements import sample_rows as agreements
from tests.compliance.energy import sample_rows as energy
from tests.compliance.field import sample_rows as field
from tests.compliance.instruments import sample_rows as instruments
from tests.compliance.lapses import sample_rows as lapses
from tests.compliance.mappings import sample_rows as mappings
from tests.compliance.planning import sample_rows as planning
from tests.compliance.planning.agreeing import sample_rows as agreeing
from tests.compliance.planning.runs import sample_rows as runs
from tests.compliance.proposals import sample_rows as proposals
from tests.compliance.records import sample_rows as records
from tests.compliance.statements import sample_rows as statements
from tests.compliance.stock import sample_rows as stock
from tests.contacts import sample_rows as contacts
from tests.core.notifications import sample_rows as notifications
from tests.incidents import sample_rows as incidents
from tests.market import sample_rows as market
from tests.metering import sample_rows as metering
from tests.operations import sample_rows as operations
from tests.stations import sample_rows as stations
from tests.sweeps import shares

_OF_ACCESS = (helpdesk, agreements, proposals, people)
_PARAMETER = re.compile(r"<(?:\w+:)?(\w+)>")
_BY_ID = {
    "account/tokens": Token,
    "tokens": Token,
    "attachments": Attachment,
    "causes": Cause,
    "changes": Change,
    "gas-qualities": GasQuality,
    "configurations": Configuration,
    "meter-types": MeterType,
    "plans": Plan,
    "reports": Report,
    "controls": Control,
    "costs": Cost,
    "files": InboxFile,
    "lines": Line,
    "meters": Meter,
    "placements": Placement,
    "series-checks": SeriesCheck,
    "techniques": Technique,
    "volumes": Volume,
    **people.BY_ID,
    **proposals.BY_ID,
    **agreements.BY_ID,
    **helpdesk.BY_ID,
    **contacts.BY_ID,
    **incidents.BY_ID,
    **operations.BY_ID,
    **notifications.BY_ID,
    **metering.BY_ID,
    **market.BY_ID,
    **stations.BY_ID,
    **mappings.BY_ID,
    **instruments.BY_ID,
    **stock.BY_ID,
    **energy.BY_ID,
    **runs.BY_ID,
    **compliance.BY_ID,
}
_REGULAR = {r"^(?P<app_label>": "stations/", r"(?P<url>.*)$": "anything/"}


@dataclass(frozen=True)
class Route:
    pattern: str
    url: str

    @property
    def names_an_object(self):
        return (
            bool(_PARAMETER.search(self.pattern))
            and "(?P" not in self.pattern
            and not self.is_shared
            and "secret" not in self.pattern
        )

    @property
    def is_shared(self):
        of_the_market = ("market/parties/", "gas-prices/", "reconciliation/shippers/")
        of_the_tso = ("meter-types/", "benches/", "instrument-settings/", "closing-days/", "announcements/")
        of_the_tso += ("energy-prices/",)
        return any(part in self.url for part in (*of_the_tso, *of_the_market))

    @property
    def is_api(self):
        return self.url.startswith("/api/")

    @property
    def is_admin(self):
        return self.url.startswith("/admin/")


def patterns(entries=None, prefix=""):
    for entry in get_resolver().url_patterns if entries is None else entries:
        if isinstance(entry, URLResolver):
            yield from patterns(entry.url_patterns, prefix + str(entry.pattern))
        else:
            yield prefix + str(entry.pattern)


def give_a_file_and_a_token(dso):
    spare = {"spares": f"serial,dso\n{dso}-NEW,{dso}"}
    upload = {"file": world.upload(spare, f"{dso}.zip"), "dry_run": True}
    assert world.api(dso, "spoc").post("/api/v1/files/", upload, format="multipart").status_code == 201
    loaded = {"file": world.upload({"spares": f"serial,dso\n{dso}-LOADED,{dso}"}, f"{dso}-loaded.zip")}
    assert world.api(dso, "spoc").post("/api/v1/files/", loaded, format="multipart").status_code == 201


def populate(dso):
    """A row of every model."""
    give_a_file_and_a_token(dso)
    RecoveryCode(user=world.user(dso), digest="0" * 64).save()
    for part in (contacts, records, planning, statements, incidents, operations, notifications, shares, metering):
        part.give_rows(dso)
    for part in (*_OF_ACCESS, market, stations, instruments, stock, compliance, energy, mappings):
        part.give_rows(dso)
    for part in (lapses, agreeing, runs, field, report):
        part.give_rows(dso)
    of_a_request = {"user": world.user(dso), "key": "0" * 64, "at": world.NOON}
    Receipt(**of_a_request).save()
    UnsentForm(**of_a_request, action="/", typed={}, had_files=False).save()


def routes_to(dso, known=None):
    with acting_as(world.user(dso, "spoc").viewer()):
        return [Route(pattern, "/" + _filled(pattern, dso)) for pattern in known or patterns()]


def _filled(pattern, dso):
    if pattern.endswith("<str:key>/totals/"):
        return f"api/v1/metering/access-point/{_first(AccessPoint).pk}/totals/"
    if re.search(r"files/<\w+:\w+>/undo/$", pattern):
        return _PARAMETER.sub(str(_first(Journal).file_id), pattern)
    if re.search(r"files/<\w+:\w+>/(mapping|rest)\b", pattern):
        name = "own" if pattern == "files/<int:pk>/mapping/" else "faulty"
        return _PARAMETER.sub(str(mappings.file_id(dso, name)), pattern)
    if pattern.endswith("/estimate/"):
        return _PARAMETER.sub(str(SeriesCheck.objects.filter(verdict="fail")[0].pk), pattern)
    if pattern == "controls/<int:pk>/cause/":
        return _PARAMETER.sub(str(_first(ControlCase).pk), pattern)
    if pattern in ("corrections/<int:pk>/approve/", "corrections/<int:pk>/dispute/"):
        return f"{_PARAMETER.sub(str(_first(Summary).pk), pattern)}?checksum={_first(Summary).checksum}"
    if pattern == "metering/flags/<int:pk>/":
        return _PARAMETER.sub(str(Flag.objects.filter(kind="share")[0].pk), pattern)
    if pattern.endswith("/new/whereabouts/"):
        return _PARAMETER.sub(str(_spare().pk), pattern)
    for start, example in _REGULAR.items():
        if pattern.startswith(f"admin/{start}"):
            return f"admin/{example}"
    if "(" in pattern:
        raise LookupError(f"No example of the route {pattern}")
    return _PARAMETER.sub(lambda match: str(_value(pattern[: match.start()].strip("/"), match[1], dso)), pattern)


def _value(before, name, dso):
    place = before.removeprefix("api/v1/")
    if before.startswith("admin/r"):
        return ContentType.objects.get_for_model(Station).pk if name == "content_type_id" else _first(Station).pk
    if before.startswith("admin/") and name == "object_id":
        model = apps.get_model(*before.split("/")[1:])
        return model.objects.exclude(code="TSO").get().pk if model.__name__ == "Party" else _first(model).pk
    if name == "code" and place in ("stations", "parties"):
        return _first(Station).code if place == "stations" else dso
    if place == "metering/nodes":
        return Point.objects.filter(line__name="1").get().pk
    if place in ("metering/points", "metering-points"):
        return metering.waiting_point()
    if name == "kind":
        return "station"
    if place in ("metering/stations", "metering/<str:kind>"):
        return _first(Station).code
    if place in ("agreements", "contact-sheets", "cost-statements", "unit-costs"):
        return dso
    if place == "cost-statements/<str:dso>":
        return 2026
    if name == "secret":
        return "no-such-link"  # what a real one shows is tested with the feed
    if before == "api/v1/spares":
        return _spare().pk
    if place == "instruments":  # the first may be the TSO's standard
        return Instrument.objects.get(serial=f"{dso}-EVC1").pk
    if name in ("pk", "id", "meter_pk") and place in _BY_ID:
        return _first(Placement if before == "api/v1/meters" else _BY_ID[place]).pk
    raise LookupError(f"No object for <{name}> after {before}/. Teach this walk to fill it in.")


def _first(model):
    return model.objects.order_by("pk")[0]


def _spare():
    return Meter.objects.get(serial__endswith="-SPARE")


def app_of(view):
    """The label of the app that a view is part of, or None."""
    config = apps.get_containing_app_config(getattr(view, "cls", view).__module__)
    return config and config.label
