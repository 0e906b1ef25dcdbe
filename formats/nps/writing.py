"""Writes exports as the catalogue lays them out. What an export cannot hold raises `ValueError`."""

from collections.abc import Iterable, Mapping
from collections.abc import Sequence as Many
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import TypeVar

from common.gas_time import FILE_TIME, GAS, Clock
from common.text import tidy
from formats.nps import days, totals
from formats.nps.channels import CHECK_METER, DIRECTIONS, ENERGY_TYPES, METHODS, Channel
from formats.nps.codes import MARKETS, NO_VALUE, PADDING, READING_QUALITIES, REASONS, TIME_FRAMES
from formats.readings import PeriodTotal, PointName, Sequence, Unit
from formats.tables.sources import InputFile

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Day:
    """A line of exports 91 to 93. It has a value for each interval; `quality` is one code, or one for each."""

    point: PointName
    day: date
    values: Many[Decimal | int | None]
    unit: Unit = Unit.KWH
    quality: str | Many[str] = "H"
    register: str = ""
    calorific_value: Decimal | None = None
    clock: Clock = GAS


def write(export: int, rows: Iterable[Day | PeriodTotal], sequence: Sequence, created_at: datetime) -> InputFile:
    """Write an export. Exports 91 to 93 take days and the others totals, all of one commodity."""
    rows = list(rows)
    clocks = {row.clock for row in rows} or {GAS}
    if not 91 <= export <= 96 or len(clocks) > 1 or any(isinstance(row, Day) != (export <= 93) for row in rows):
        raise ValueError(f"These rows do not make an export {export}.")
    version = "5" if export == 92 else "9"
    subject, sender = f"EXPORT{export}({version})", sequence.sender
    header = [
        f"[Subject];{subject};MIGv3.03;{version};3.0;",
        "[Time zone];+0100;",
        f"[Created On];{_time(created_at).replace(' ', ';')};",
        f"[Market];{_code(MARKETS, clocks.pop())};",
        f"[To];{sequence.receiver};",
        f"[From];{sender};",
        f"[MS];{sender};",
        f"[File ID];{sequence.number};",
        *(
            "[Contract Id];;",
            "[Name];;",
            "[Address];;;;;",
            "[Phone];;",
            "[fax];;",
            "[Email];;",
            "[V.A.T.];;",
            "[H.R.];;",
        ),
    ]
    body = [";".join(_fields(export, row)) + ";" for row in rows]
    lines = [*header, "[Body Start]", *body, "[Body End]", f"[Number of lines in Body];{len(body)};", ""]
    name = f"{sender}.{sequence.receiver}.{sequence.number:06}.{subject}.MIGv3-03.CSV"
    return InputFile(name, "\r\n".join(lines).encode())


def _fields(export: int, row: Day | PeriodTotal) -> list[str]:
    channel = Channel.of_register(row.register)
    if isinstance(row, Day):
        return _day(row, channel)
    if export == 94:
        return _physical(row, channel) if channel.device else _calculated(row, channel)
    if channel.device:
        raise ValueError(f"Export {export} has no physical registers.")
    return _consumption(row, channel)


def _day(row: Day, channel: Channel) -> list[str]:
    clock, point, factor = row.clock, row.point, row.calorific_value
    if len(row.values) != clock.length(row.day):
        raise ValueError(f"{row.day} has {clock.length(row.day)} intervals, not {len(row.values)}.")
    codes = [row.quality] * len(row.values) if isinstance(row.quality, str) else row.quality
    codes = [NO_VALUE if value is None else code for value, code in zip(row.values, codes, strict=True)]
    step = days.CELLS // clock.slots
    blank, padding = ";" * (step - 1), days.CELLS - step * len(codes)
    if channel.device:
        meter = [f"SUB({point.ean})", _text(channel.serial), _text(channel.counter)]
    else:
        meter = [point.ean, "", _method(channel)[4:]]
    energy_type = _code(ENERGY_TYPES, ("" if channel.register == "gross" else channel.kind, channel.injection))
    return [
        *(_time(clock.start(row.day)), _time(clock.end(row.day)), *meter),
        *(energy_type, _code(DIRECTIONS, channel.injection), row.unit, "E23"),
        *[blank + _number(value) for value in row.values] + ["0"] * padding,
        *[blank + code for code in codes] + [PADDING] * padding,
        *(str(days.minutes(clock)), _text(point.description), point.gos),
        *((_number(factor), days.PER_NORMAL_M3, "86") if factor else ("", "", "")),
        *("", ""),
    ]


def _consumption(row: PeriodTotal, channel: Channel) -> list[str]:
    counter = channel.kind[:1].upper().replace("G", "B") or "A"
    method = _method(Channel("", channel.injection) if counter in totals.KINDS_BY_COUNTER else channel)
    return [
        *(_time(row.start), _time(row.end), row.point.ean, counter, method, _code(TIME_FRAMES, row.time_frame)),
        *(_code(DIRECTIONS, channel.injection), row.unit, "E23", _number(row.value)),
        *(NO_VALUE if row.value is None else row.quality, _text(row.point.description)),
    ]


def _calculated(row: PeriodTotal, channel: Channel) -> list[str]:
    method, frame, unit = _method(channel), _code(TIME_FRAMES, row.time_frame), _reading_unit(row.unit)
    written = "" if row.clock == GAS and not row.register else method
    return [
        *(row.point.ean, totals.CALCULATED, frame[4:] + method[4:] + unit, written, frame),
        *(_time(row.start), _time(row.end), *_quality(row.quality, row.value), unit, "E23"),
        *(_number(row.value, whole_bare=False), "", "", "E14-B17", _text(row.point.description), row.point.gos, "", ""),
    ]


def _physical(row: PeriodTotal, channel: Channel) -> list[str]:
    return [
        *(row.point.ean, _text(channel.serial), _text(channel.counter), _method(channel), "E08-B27"),
        *(_reading_unit(row.unit), _code(TIME_FRAMES, row.time_frame)),
        *(_time(row.start), _number(row.index_start), *_quality("DA", row.index_start)),
        *(_time(row.end), _number(row.index_end), *_quality(row.quality, row.index_end)),
        *("E23", _text(row.point.description), totals.IS_CHECK_METER if channel.device == CHECK_METER else "E13-B25"),
        *("", ""),
    ]


def _code(codes: Mapping[str, T], meaning: T) -> str:
    for code, each in codes.items():
        if each == meaning:
            return code
    raise ValueError(f"This export has no code for {meaning!r}.")


def _method(channel: Channel) -> str:
    return _code(METHODS, (channel.kind, channel.injection))


def _reading_unit(unit: Unit) -> str:
    return "K3" if unit == Unit.KRH else unit


def _quality(code: str, value: Decimal | None) -> tuple[str, str]:
    code = NO_VALUE if value is None else code
    return _code(READING_QUALITIES, code[:1]), _code(REASONS, code[1:])


def _time(moment: datetime) -> str:
    return f"{moment.astimezone(FILE_TIME):%d%m%Y %H:%M}"


def _number(value: Decimal | int | None, *, whole_bare: bool = True) -> str:
    whole, _, decimals = f"{Decimal(value or 0):f}".partition(".")
    decimals = decimals.rstrip("0")
    return whole if whole_bare and not decimals else f"{whole},{decimals:0<2}"


def _text(text: str) -> str:
    text = tidy(text)
    return '"{}"'.format(text.replace('"', '""')) if ";" in text or '"' in text else text
