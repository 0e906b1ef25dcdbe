"""Corrected energy."""

from citygate.portal.report import charts
from citygate.portal.report.figures.energy import UNSETTLED
from citygate.portal.report.sheet import Cell, Headline, Panel, Table
from citygate.portal.report.wording import NOTHING, Wording, address
from common.messages import say
from core.ui.plots import AMBER, BLUE

_TITLE = say("Corrected energy")
_NONE = say("No approved correction covers these twelve months.")
_SIDES = {1: (say("Energy added"), BLUE), -1: (say("Energy taken off"), AMBER)}


def _unpriced(tell: Wording) -> str:
    kwh = tell.report.energy().unpriced_kwh
    return tell(say("{energy} MWh has no price.", energy=tell.mwh(kwh, signed=False))) if kwh else ""


def headline(tell: Wording) -> Headline:
    energy, link = tell.report.energy(), tell.detail("management-energy")
    if not energy.corrections:
        return Headline(tell(_TITLE), NOTHING, [tell(_NONE)], link)
    worth = "" if energy.amount is None else tell(say("Worth {amount}.", amount=tell.euro(energy.amount, signed=True)))
    details = [
        tell(say("Net, over twelve months. Corrections: {number}.", number=energy.corrections)),
        f"{worth} {_unpriced(tell)}".strip(),
    ]
    return Headline(tell(_TITLE), f"{tell.mwh(energy.correction_kwh)}\N{NO-BREAK SPACE}MWh", details, link)


def corrected(tell: Wording) -> Panel:
    report, months, link = tell.report, tell.report.period.twelve_months, tell.detail("management-energy")
    waiting, gaps = report.unsettled_corrections, report.months_without_data
    caveats = [Cell(unpriced, address("energy-prices"))] if (unpriced := _unpriced(tell)) else []
    if gaps:
        caveats.append(Cell(tell(say("Corrected months in which hours have no data: {number}.", number=gaps)), link))
    if waiting:
        text = say("Corrections whose latest figures are not approved, and do not count: {number}.", number=waiting)
        caveats.append(Cell(tell(text), tell.page("corrections", status=",".join(UNSETTLED))))
    if not report.energy().corrections:
        return Panel(tell(_TITLE), tell.months(months), link, caveats=caveats, notes=[tell(_NONE)])

    bars, rows = [], []
    for sign, (label, colour) in _SIDES.items():
        sizes = {month: kwh / 1000 for month in months if (kwh := report.energy(month, sign).correction_kwh)}
        bars += charts.bars(tell(label), months, sizes, colour)
    for sign, label in ((1, _SIDES[1][0]), (-1, _SIDES[-1][0]), (0, say("Net total"))):
        own = report.energy(sign=sign)
        figures = (tell.number(own.corrections), tell.mwh(own.correction_kwh), tell.number(own.amount, signed=True))
        target = tell.detail("management-energy", sign=sign) if own.corrections else ""
        rows.append([Cell(tell(label)), *(Cell(each, "" if each == NOTHING else target) for each in figures)])
    return Panel(
        tell(_TITLE),
        tell.months(months),
        link,
        charts.per_month(tell(_TITLE), "MWh", months, bars, tell.words),
        Table([tell(say("Approved")), tell(say("Corrections")), "MWh", "EUR"], rows),
        caveats,
        [tell(say("By the gas month that is corrected. What is added is energy that the line did not count."))],
    )
