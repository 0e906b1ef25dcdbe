"""Reads portfolios and switches from flat files and from tables. Both go through the same checks."""

from abc import abstractmethod
from typing import Any

from common.faults import BadValue
from common.messages import say
from core.parties.models import Party
from core.writing import Batch
from formats.hourly.recognition import is_hourly_table
from formats.mia.codes import Code
from formats.mia.faults import Faults
from formats.mia.messages import Header, Portfolio, Switch, master_data
from formats.mia.messages.spec import MessageSpec
from formats.tables.layout import find_header
from formats.tables.sheet import Sheet
from formats.tables.sources import InputFile
from market.masterdata.columns import OFFTAKE, PORTFOLIO_TABLE, PRODUCTION, SWITCH_TABLE
from market.masterdata.dso_messages import DsoMessage, FlatMessage
from market.masterdata.services.claims import Claims
from market.masterdata.services.points import Lines, stage_switches
from market.masterdata.services.portfolios import stage_portfolios
from market.masterdata.table_messages import TableMessage
from market.models import MarketMessage
from market.submissions import Verdict

TOPIC = "master-data"


class _Portfolios(DsoMessage):
    @abstractmethod
    def portfolios(self, dso: Party, faults: Faults) -> list[Portfolio]: ...

    def validate(self, batch: Batch, dso: Party, faults: Faults, verdict: Verdict) -> None:
        verdict.topic = TOPIC
        self._replacement = stage_portfolios(batch, dso, self.portfolios(dso, faults), faults, verdict)

    def store(self, received: MarketMessage) -> None:
        self._replacement.write()


class _Switches(DsoMessage):
    _claims: Claims | None = None

    @abstractmethod
    def switches(self, dso: Party, faults: Faults) -> Lines: ...

    def validate(self, batch: Batch, dso: Party, faults: Faults, verdict: Verdict) -> None:
        verdict.topic, self._claims = TOPIC, Claims()
        self._replacement = stage_switches(batch, dso, self.switches(dso, faults), self._claims, faults, verdict)

    def store(self, received: MarketMessage) -> None:
        if self._claims:
            self._claims.take_over()
        self._replacement.write()

    def answer(self, received: MarketMessage, verdict: Verdict) -> None:
        super().answer(received, verdict)
        if self._claims:
            self._claims.notify(is_stored=not verdict.refused)


class PortfolioFile(_Portfolios, FlatMessage):
    def portfolios(self, dso: Party, faults: Faults) -> list[Portfolio]:
        return self.message.records


class SwitchFile(_Switches, FlatMessage):
    def switches(self, dso: Party, faults: Faults) -> Lines:
        return {OFFTAKE if self.message.subject == "CLIENTSWITCH" else PRODUCTION: self.message.records}


class _Table(TableMessage):
    @classmethod
    def is_mine(cls, sheet: Sheet) -> bool:
        """Recognise the table even if one required column is missing, so that the report can name that column."""
        required = {column.name for column in cls.table.columns if column.required}
        return super().is_mine(sheet) or len(required - find_header(sheet, cls.table)[1]) == 1


class PortfolioTable(_Portfolios, _Table):
    type = "mig6/PORTFOLIOS"
    table, marks = PORTFOLIO_TABLE, frozenset({"shipper", "segment", "yearly_volume"})

    def portfolios(self, dso: Party, faults: Faults) -> list[Portfolio]:
        names = "first_day", "last_day", "shipper", "segment", "yearly_volume", "gos"
        lines = [Portfolio(*(row.values[name] for name in names), line=row.number) for row in self.lines]
        return _as_in_a_file(master_data.PORTFOLIO, lines, dso, faults)


class SwitchTable(_Switches, _Table):
    """A table of offtake points and local productions together, like MIG 6's ClientProductionSwitch."""

    type = "mig6/SWITCHES"
    table, marks = SWITCH_TABLE, frozenset({"ean", "shipper", "gos"})

    @classmethod
    def recognises(cls, source: InputFile) -> bool:
        """Recognise the table, unless it holds hourly values, which may also have a shipper and a GOS."""
        return super().recognises(source) and not is_hourly_table(source)

    def switches(self, dso: Party, faults: Faults) -> Lines:
        directions, lines = {row.number: row.values["direction"] for row in self.lines}, []
        for row in self.lines:
            values, frequency = row.values, row.values.get("frequency") or "H"
            if values["direction"] == PRODUCTION and frequency != "H":
                cause = BadValue(say("A local production is read every hour."), Code.VALUE)
                faults.add(cause, "line", row.number, "frequency")
                continue
            point = values["ean"], values.get("name", ""), frequency, values["gos"], values["shipper"], dso.gln
            lines.append(Switch(values["first_day"], values["last_day"], *point, line=row.number))
        lines = _as_in_a_file(master_data.CLIENTSWITCH, lines, dso, faults)
        return {each: [line for line in lines if directions[line.line] == each] for each in (OFFTAKE, PRODUCTION)}


def _as_in_a_file(form: MessageSpec, lines: list[Any], dso: Party, faults: Faults) -> list[Any]:
    """Apply the rules of a flat file: keep the lines that lie in one month and do not overlap."""
    for line in lines:
        if line.last_day < line.first_day:
            cause = BadValue(say("It cannot end before it starts."), Code.START_AFTER_END)
            faults.add(cause, "line", line.line, "last_day")
    lines = [line for line in lines if line.first_day <= line.last_day]
    for rule in form.rules:
        lines = rule(lines, Header(None, "", "", dso.gln), faults)
    return lines
