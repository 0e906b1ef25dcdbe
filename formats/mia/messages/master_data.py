"""PORTFOLIO, CLIENTSWITCH and PRODUCTIONSWITCH (6.3 to 6.5)."""

from common.faults import BadValue
from common.messages import say
from formats.mia.codes import Code
from formats.mia.field_types import Choice, Ean, Moment, Text
from formats.mia.header import Header
from formats.mia.layout import Field, Layout
from formats.mia.messages.field_types import Sum
from formats.mia.messages.records import CONSUMPTION, SYNTHETIC_PROFILES, Portfolio, Switch
from formats.mia.messages.rules import each_line, no_overlaps, one_month
from formats.mia.messages.spec import MessageSpec
from formats.mia.numbers import Number
from formats.mia.periods import days

_ONE_MONTH = one_month("first_day", "last_day")

PORTFOLIO = MessageSpec(
    Layout(
        "PORTFOLIO",
        days(backwards=Code.NO_DAY_LIMIT),
        (
            Field("START", Moment()),
            Field("END", Moment()),
            Field("TGU, LOAD PROFILE", Sum(Choice(SYNTHETIC_PROFILES, Code.SYNTHETIC_PROFILE)), "shipper profile"),
            Field("MANAGEMENT", Choice((CONSUMPTION,))),
            Field("UNIT", Choice(("KWH",))),
            Field("SYC", Number(2, digits=25, limit=10**15), "yearly_volume"),
            Field("QUALITY", Choice(("H",), Code.QUALITY)),
            Field("ARS", Ean(), "gos"),
            Field("PCT", Choice(("100",))),
        ),
    ),
    Portfolio,
    (_ONE_MONTH, no_overlaps("gos shipper profile", Code.PORTFOLIO_TWICE)),
)


def _other_dso(switch: Switch, header: Header) -> BadValue | None:
    if switch.dso == header.dso:
        return None
    message = say("The line is for the DSO {dso}, but [MS] names {ms}.", dso=switch.dso, ms=header.dso)
    return BadValue(message, Code.NOT_AUTHORIZED)


def _switch(subject: str, frequencies: tuple[str, ...]) -> MessageSpec:
    fields = (
        Field("DATE FROM", Moment()),
        Field("DATE TO", Moment()),
        Field("EAN", Ean(), "point"),
        Field("NAME", Text(), "name"),
        Field("TYPE", Choice(frequencies), "frequency"),
        Field("ARS_EAN", Ean(), "gos"),
        Field("TGU_EAN", Ean(13), "shipper"),
        Field("DGO_EAN", Ean(13), "dso"),
    )
    rules = (_ONE_MONTH, each_line("DGO_EAN", _other_dso), no_overlaps("point", Code.SWITCHED_TWICE))
    return MessageSpec(Layout(subject, days(backwards=Code.MONTH_BORDER), fields), Switch, rules)


CLIENTSWITCH = _switch("CLIENTSWITCH", ("H", "D"))
PRODUCTIONSWITCH = _switch("PRODUCTIONSWITCH", ("H",))
