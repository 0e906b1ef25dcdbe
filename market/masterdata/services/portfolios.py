"""Stages a DSO's portfolios for a month."""

from collections.abc import Sequence

from common.faults import BadValue
from common.gas_time import month_of
from common.messages import say
from core.parties.models import Party
from core.writing import Batch
from formats.mia.codes import Code
from formats.mia.faults import Faults
from formats.mia.messages import records
from market import switches
from market.masterdata.checks import MasterData
from market.masterdata.columns import LARGEST_VOLUME, PORTFOLIOS, SEGMENTS_OF
from market.masterdata.models import Portfolio
from market.masterdata.queries import portfolios_in
from market.masterdata.queries.months import last_declared
from market.masterdata.services.declarations import Replacement, check_timing, describe, require_lines
from market.masterdata.services.reference_data import declare
from market.processes import Edition
from market.submissions import Verdict
from stations.models import Gos


def stage_portfolios(
    batch: Batch, dso: Party, lines: Sequence[records.Portfolio], faults: Faults, verdict: Verdict
) -> Replacement:
    """Check and stage lines that lie in one month and do not overlap.

    By 3.3.2 a message holds all that the DSO has, or else all on one GOS. Refused lines do not count in telling which,
    so that a mistyped EAN cannot end the portfolios on the other GOS.
    """
    require_lines(lines, faults)
    verdict.month = month = month_of(lines[0].first_day)
    edition = switches.edition()
    master_data, rows = MasterData(dso, edition), []
    for line in lines:
        try:
            rows.append(_row(dso, line, master_data, edition))
        except BadValue as cause:
            faults.add(cause, "line", line.line)
    require_lines(rows, faults)

    only = rows[0].gos if len({row.gos_id for row in rows}) == 1 else None
    held = [each for each in portfolios_in(month) if each.dso_id == dso.pk and (not only or each.gos_id == only.pk)]
    old = {(each.gos_id, each.shipper_id, each.segment, each.first, each.last, each.yearly_volume) for each in held}
    new = {(row.gos_id, row.shipper_id, row.segment, row.first_day, row.last_day, row.yearly_volume) for row in rows}
    declared = last_declared(month)
    is_correction = month in (declared.get((dso.pk, PORTFOLIOS, gos)) for gos in (None, only.pk if only else None))
    check_timing(month, {each[0] for each in old ^ new}, is_correction, faults)
    _warn_of_emptied({each[0] for each in old} - {each[0] for each in new}, faults)
    describe(verdict, month, len(rows), {each[:3] for each in old}, {each[:3] for each in new})
    verdict.has_news = old != new or not is_correction
    declare(batch, dso, PORTFOLIOS, month, only, batch.file)
    stored = Portfolio.objects.filter(dso=dso, month=month)
    return Replacement(stored.filter(gos=only) if only else stored, rows)


def _warn_of_emptied(goses: set[int], faults: Faults) -> None:
    for ean in Gos._base_manager.filter(pk__in=goses).order_by("ean").values_list("ean", flat=True):
        message = say(
            "A message for several GOS replaces all of the DSO’s portfolios, so those on GOS {ean} end.", ean=ean
        )
        faults.add(BadValue(message, Code.INCONSISTENCY), "nothing", None, level="warning")


def _row(dso: Party, line: records.Portfolio, master_data: MasterData, edition: Edition) -> Portfolio:
    if line.profile not in SEGMENTS_OF[edition]:
        message = say(
            "This installation follows {edition}, whose segments are {options}.",
            edition=str(edition.label),
            options=", ".join(SEGMENTS_OF[edition]),
        )
        raise BadValue(message, Code.LOAD_PROFILE)
    if line.yearly_volume > LARGEST_VOLUME:
        raise BadValue(say("{value} kWh is more than a portfolio can hold.", value=line.yearly_volume), Code.TOO_HIGH)
    gos = master_data.gos(line.gos, line.first_day, line.last_day)
    return Portfolio(
        dso=dso,
        month=month_of(line.first_day),
        gos=gos,
        shipper=master_data.shipper(line.shipper, gos, line.first_day, line.last_day),
        first_day=line.first_day,
        last_day=line.last_day,
        segment=line.profile,
        yearly_volume=line.yearly_volume,
    )
