"""Loads and publishes the TSO's workbook of a month's valid shippers."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from itertools import zip_longest

from django.utils import timezone

from common.faults import Fault, Place, Refused, Stale
from common.messages import say
from common.text import shorten
from core.exchange.importers import Options
from core.parties.models import Party
from core.writing import Batch
from formats.mia.shippers import COMBINATIONS, VALID_SHIPPERS, ShipperPeriod
from formats.mia.shippers.reading import read_shippers
from formats.mia.shippers.writing import write_shippers
from formats.tables.months import iso_month
from formats.tables.sources import InputFile
from market import outbox, switches
from market.masterdata.models import Publication, Validity
from market.masterdata.periods import Period, within
from market.masterdata.queries.parties import ALWAYS, active_dsos, validity
from market.models import MarketRole, Participant
from market.processes import Edition, Process
from market.services import require_tso, save_participant
from stations.models import Gos

_NAME_LENGTH = 100

_Key = tuple[str, Gos | None]


def stage_workbook(batch: Batch, source: InputFile, options: Options) -> tuple[int, list[Fault]]:
    """Replace the validities of the workbook's month, and leave all other days as they are."""
    require_tso(batch, Process.ALLOCATION)
    found = read_shippers(source)
    if found.month is None:
        return 0, found.faults
    shippers = {each.gln: each for each in Participant.objects.filter(role=MarketRole.SHIPPER)}
    per_gos, goses = switches.edition() == Edition.MIA21, defaultdict(list)
    for each in Gos.objects.exclude(ean=""):
        goses[each.ean].append(each)
    listed: defaultdict[_Key, list[Period]] = defaultdict(list)
    unknown: dict[str, int] = {}
    for line in found.records:
        if line.shipper not in shippers:
            name = shorten(line.shipper_name or line.shipper, _NAME_LENGTH)
            new = {"gln": line.shipper, "role": MarketRole.SHIPPER.value, "name": name}
            shippers[line.shipper] = save_participant(batch, None, new)
        places: list[Gos | None] = [*goses[line.gos]] if per_gos and line.gos else [None]
        if not places:
            unknown.setdefault(line.gos, line.line)
        for gos in places:
            listed[line.shipper, gos].append(Period(line.first_day, line.last_day))
    if not listed:
        raise Refused.because(say("No GOS of this workbook is on record. Give each GOS its EAN."), file=source.name)
    _replace_month(batch, found.month, listed, shippers)
    skipped = (
        Fault(say("No GOS has EAN {ean}, so its rows are skipped.", ean=ean), Place(source.name, row=row), "warning")
        for ean, row in unknown.items()
    )
    return len(found.records), [*found.faults, *skipped]


def _replace_month(
    batch: Batch, month: date, listed: dict[_Key, list[Period]], shippers: dict[str, Participant]
) -> None:
    _rely_on_validities(batch)
    stored = defaultdict(list)
    for each in Validity.objects.select_related("shipper", "gos").order_by("first_day"):
        stored[each.shipper.gln, each.gos].append(each)
    for gln, gos in dict.fromkeys([*stored, *listed]):
        held = [Period.of(row.first_day, row.last_day) for row in stored[gln, gos]]
        others = [part for period in held for part in period.without([Period.of_month(month)])]
        wanted = within(ALWAYS, [*others, *listed.get((gln, gos), ())])
        if wanted == within(ALWAYS, held):
            continue
        rows = [row for row, period in zip(stored[gln, gos], held, strict=True) if period not in wanted]
        for row, period in zip_longest(rows, (each for each in wanted if each not in held)):
            if period is None:
                batch.delete(row)
            else:
                days = {"first_day": period.first, "last_day": None if period.last == date.max else period.last}
                batch.save(Validity, row, {"shipper": shippers[gln], "gos": gos, **days})


def _rely_on_validities(batch: Batch) -> None:
    """Refuse the commit if any validity changes meanwhile. Call it before reading them.

    Unlike `Batch.rely_on`, this also notices one that is added.
    """

    def versions() -> set[tuple[int, int]]:
        return set(Validity.objects.values_list("pk", "version"))

    read = versions()

    def check() -> None:
        if versions() != read:
            raise Stale

    batch.check(check, Validity.write_lock)


def workbook_rows(month: date) -> dict[int, list[ShipperPeriod]]:
    """Return the rows for each DSO that is active in the month. In MIA 2.1 a DSO gets only those of its own GOS."""
    shippers, days = Participant.objects.in_bulk(), Period.of_month(month)
    valid: defaultdict[int | None, dict[int, list[Period]]] = defaultdict(dict)
    for (gos_id, shipper), periods in validity(switches.edition()).items():
        valid[gos_id][shipper] = periods

    def rows_on(gos: Gos | None) -> Iterable[ShipperPeriod]:
        everywhere, here = valid[None], valid[gos.pk] if gos else {}
        for shipper in sorted((shippers[pk] for pk in {*everywhere, *here}), key=lambda each: (each.name, each.gln)):
            for period in within(days, [*everywhere.get(shipper.pk, ()), *here.get(shipper.pk, ())]):
                yield ShipperPeriod(shipper.gln, shipper.name, *period, *((gos.ean, gos.name) if gos else ()))

    active, per_gos = active_dsos(month), switches.edition() == Edition.MIA21
    found: dict[int, list[ShipperPeriod]] = {}
    for gos in Gos.objects.filter(pk__in=active).exclude(ean="").order_by("name"):
        rows = list(rows_on(gos if per_gos else None))
        for dso in active[gos.pk] if rows else ():
            found[dso] = [*found.get(dso, ()), *rows] if per_gos else rows
    return found


def publish(batch: Batch, month: date) -> Publication:
    """Send the month's workbook to each active DSO, even if it was published before."""
    require_tso(batch, Process.ALLOCATION)
    _rely_on_validities(batch)
    if not (rows := workbook_rows(month)):
        message = say("In {month} no shipper is valid where a DSO is active.", month=iso_month(month))
        raise Refused.because(message, "month")
    table = COMBINATIONS if switches.edition() == Edition.MIA21 else VALID_SHIPPERS
    kind, name = table.name.partition("/")[2], f"{table.label} {iso_month(month)}.xlsx"
    files = {dso: write_shippers(table, month, rows[dso.pk]) for dso in Party.objects.filter(pk__in=rows)}

    def send() -> None:
        for dso, data in files.items():
            outbox.send(Process.ALLOCATION, kind, name, data, dso, dso_id=dso.pk, month=month, topic="valid-shippers")

    batch.after_write(send)
    return batch.save(
        Publication, Publication.objects.filter(month=month).first(), {"month": month, "at": timezone.now()}
    )
