"""Reads a TOE file, and checks what its schema cannot: counters, the period, positions and the file's name."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime

from common.dates import day_of, plausible
from common.faults import Fault, Level, Place, Refused
from common.gas_time import month_of
from common.messages import Message, say
from common.text import shorten
from formats.tables import limits
from formats.tables.months import iso_month
from formats.tables.sources import InputFile
from formats.toe import file_types
from formats.toe.file_types import ELEMENTS, FILE_NAME, FILE_TYPES, VERSION, FileType
from formats.toe.months import quarters_in, start_of
from formats.toe.parsing import Element, Observations, parse


@dataclass(slots=True)
class Content:
    """What a TOE file holds.

    `series` has thousandths of a kW by position. Its keys are the values of the type's levels, outermost first. What an
    error touches is left out, but a wrong counter or file name leaves out nothing.
    """

    type: str
    receiver: str
    month: date | None = None
    series: dict[tuple[str, ...], dict[int, int]] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)


def read_file(source: InputFile) -> Content:
    """Read and check a file. Raises `Refused` if it is no TOE file at all."""
    faults: list[Fault] = []
    try:
        root, observations = parse(source, faults)
    except Refused as refusal:
        raise Refused(faults + refusal.faults) from None
    if (kind := next((each for each in FILE_TYPES if each.root == root.tag), None)) is None:
        options = ", ".join(each.root for each in FILE_TYPES)
        message = say("“{value}” is not one of: {options}.", value=shorten(str(root.tag)), options=options)
        raise Refused([Fault(message, Place(source.name, row=root.sourceline))])
    content = Content(kind.code, root.findtext("ReceiverID", ""), faults=faults)
    checks = _Checks(source.name, root, content)
    for key, element in checks.time_series(root, kind.levels, ()):
        checks.take(key, element, observations.get(element, Observations()))
    checks.file_name(kind)
    faults.sort(key=lambda fault: fault.place.row or 0)
    return content


@dataclass(slots=True)
class _Checks:
    name: str
    root: Element
    content: Content

    def time_series(
        self, parent: Element, levels: Sequence[file_types.Level], above: tuple[str, ...]
    ) -> Iterator[tuple[tuple[str, ...], Element]]:
        level, *deeper = levels
        children, seen = parent.findall(level.element), set()
        self._counter(parent, level.counter, len(children))
        for child in children:
            key = (*above, *(child.findtext(ELEMENTS[name], "") for name in level.fields))
            if key in seen:
                self._report(
                    say("This repeats an earlier {name}, and is left out.", name=level.element), child, "repeat"
                )
            elif deeper:
                yield from self.time_series(child, deeper, key)
            else:
                yield key, child
            seen.add(key)

    def take(self, key: tuple[str, ...], element: Element, found: Observations) -> None:
        self._counter(element, "ObservationCounter", found.count)
        # Another unit has already been reported by the schema.
        if (month := self._month(element)) is None or element.findtext("UnitType") != "KWT":
            return
        values, last = self.content.series.setdefault(key, {}), quarters_in(month)
        for position, quantity, line in zip(found.positions, found.quantities, found.lines, strict=True):
            if position > last:
                message = say(
                    "{month} has {count} quarter-hours, and no position {position}.",
                    month=iso_month(month),
                    count=last,
                    position=position,
                )
                self._report(message, line, "position")
            elif position in values:
                self._report(
                    say("Position {position} is given twice in this series.", position=position), line, "repeat"
                )
            else:
                values[position] = quantity

    def file_name(self, kind: FileType) -> None:
        if not (match := FILE_NAME.fullmatch(self.name)):
            message = say(
                "The file’s name is not of the form {form}.", form=f"{kind.code}-{VERSION}-receiver-YYYYMM-id.xml"
            )
            return self._report(message, 0, "name", "warning")
        if match["version"] != VERSION:
            message = say(
                "The file’s name gives version {found}. It is read as {version}.",
                found=match["version"],
                version=VERSION,
            )
            self._report(message, 0, "name", "warning")
        month = self.content.month
        held = {"type": kind.code, "receiver": self.content.receiver, "period": f"{month:%Y%m}" if month else ""}
        for part, value in held.items():
            if value and match[part].upper() != value:
                message = say(
                    "The file’s name says {named}, but it holds {held}.", named=match[part], held=shorten(value)
                )
                self._report(message, 0, "name")
        return None

    def _month(self, series: Element) -> date | None:
        period = next((each for own in (series, self.root) if (each := own.find("TimeSeriesPeriod")) is not None), None)
        if period is None or (month := _month_of(period)) is None:
            message = say("A series needs a period of one calendar month in quarter-hours, from midnight Belgian time.")
            self._report(message, series if period is None else period, "period")
            return None
        self.content.month = self.content.month or month
        if month != self.content.month:
            message = say("This period is not that of the first series, {month}.", month=iso_month(self.content.month))
            self._report(message, period, "period")
            return None
        return month

    def _counter(self, parent: Element, name: str, count: int) -> None:
        counter = parent.find(name)
        if counter is not None and (stated := counter.text or "").lstrip("+0") != str(count).lstrip("0"):
            message = say(
                "{name} says {stated}, but the count is {count}.", name=name, stated=shorten(stated), count=count
            )
            self._report(message, counter, "counter")

    def _report(self, message: Message, where: Element | int, code: str, level: Level = "error") -> None:
        faults, line = self.content.faults, where if isinstance(where, int) else where.sourceline
        faults.append(Fault(message, Place(self.name, row=line or None), level, code))
        if len(faults) > 2 * limits.FAULTS_PER_COLUMN:
            raise Refused([*faults, Fault(limits.TOO_MANY_FAULTS, faults[-1].place)])


def _month_of(period: Element) -> date | None:
    try:
        start, end = (datetime.fromisoformat(period.findtext(name, "")) for name in ("PeriodStart", "PeriodEnd"))
        plausible(start.date())
    except ValueError:
        return None
    month = month_of(day_of(start))
    is_whole = (start, end) == (start_of(month, 1), start_of(month, quarters_in(month) + 1))
    return month if is_whole and period.findtext("PeriodResolution") == "PT15M" else None
