import random
from datetime import date, datetime

import pytest

from common.faults import Refused
from formats.tables import arrow_columns, limits, long
from formats.tables.sources import InputFile
from formats.tables.writers import Output, to_xlsx
from formats.toe.table import holds_volumes, read_volumes
from formats.toe.volumes import Key
from tests.formats.tables.files import zipped
from tests.market.toe.tables import BRP, FSP, HEADER, POINT, POINT_2, SUP, row, table

KEY = Key(POINT, SUP, BRP, FSP, "CSM", "Off-take", "DeliveryUp")
OCTOBER = date(2026, 10, 1)
# 24 days of 96 quarter-hours, and 8 more.
TWO_O_CLOCK = 24 * 96 + 8 + 1


def read(data, month=None, decimal=None, name="volumes.csv"):
    found = read_volumes(InputFile(name, data.encode() if isinstance(data, str) else data), month, decimal)
    return {each.key: dict(zip(each.positions.tolist(), each.powers.tolist(), strict=True)) for each in found.series}


def errors(data, month=None):
    with pytest.raises(Refused) as refusal:
        read(data, month)
    return [(each.place.row, str(each.message)) for each in refusal.value.faults if each.level == "error"]


@pytest.mark.parametrize(
    ("start", "position"),
    [
        ("2026-10-01T00:00+02:00", 1),
        ("2026-09-30T22:15:00Z", 2),
        ("2026-10-25T02:00+02:00", TWO_O_CLOCK),
        ("2026-10-25T02:00+01:00", TWO_O_CLOCK + 4),
        ("25/10/2026 03:00", TWO_O_CLOCK + 8),
        ("2026-10-31 23:45", 31 * 96 + 4),
        ("2026-03-29 01:45", 28 * 96 + 8),
        ("2026-03-29 03:00", 28 * 96 + 9),
        ("2026-03-31 23:45", 31 * 96 - 4),
    ],
)
def test_a_position_counts_real_time_from_the_start_of_the_month(start, position):
    assert read(table(row(start, "1.5"))) == {KEY: {position: 1_500_000}}


@pytest.mark.parametrize(
    ("times", "offsets"),
    [
        ("01:45 02:00 02:15 02:30 02:45 02:00 02:15 02:30 02:45 03:00", [-1, 0, 1, 2, 3, 4, 5, 6, 7, 8]),
        ("02:00 02:15 02:30 02:45 02:00 02:15 02:30 02:45", [0, 1, 2, 3, 4, 5, 6, 7]),
        ("01:45 02:00 02:00 02:15 02:15 03:00", [-1, 0, 4, 1, 5, 8]),
        ("02:30 02:45 02:00 02:15", [2, 3, 4, 5]),
        ("03:15 03:00 02:00 02:45 01:00", [9, 8, 4, 3, -4]),
    ],
)
def test_the_order_of_the_rows_tells_octobers_two_hours_apart(times, offsets):
    data = table(*(row(f"2026-10-25 {time}", index + 1) for index, time in enumerate(times.split())))
    assert read(data) == {KEY: {TWO_O_CLOCK + offset: (index + 1) * 10**6 for index, offset in enumerate(offsets)}}


def test_words_numbers_and_headers_are_read_as_people_write_them():
    data = (
        "Flex oktober\r\n\r\n"
        "Vermogen (kW);Tijdstip;EAN;Leverancier;BRP source;FSP;Régime;Afname/injectie;Sens d’activation\r\n"
        f"1.234,5;1/10/2026 0:15;'{POINT};BE {SUP[:4]}.{SUP[4:7]}.{SUP[7:]};{BRP[1:]};{FSP};"
        " opt out ;AFNAME;à la hausse\r\n"
        f"253,785;1/10/2026 0:30;{POINT};{SUP};{BRP};{FSP};Opt-Out;Off-take;up\r\n"
        f";1/10/2026 0:45;{POINT};{SUP};{BRP};{FSP};Pass-Trough;injectie;neerwaarts\r\n"
    ).encode("cp1252")
    assert holds_volumes(InputFile("flex.csv", data))
    assert read(data, name="flex.csv") == {
        KEY._replace(regime="Opt-Out"): {2: 1_234_500_000, 3: 253_785_000},
        KEY._replace(regime="Pass-Through", supply_direction="Injection", delivery_direction="DeliveryDown"): {4: 0},
    }


def test_a_workbook_gives_times_as_cells_and_drops_the_zero_of_an_enterprise_number():
    rows = [[datetime(2026, 10, 1, 0, minute), POINT, int(SUP), *KEY[2:7], 812.345] for minute in (0, 15)]
    workbook = to_xlsx([Output("volumes", HEADER.split(","), rows)])
    assert read(workbook, name="flex.xlsx") == {KEY: {1: 812_345_000, 2: 812_345_000}}


def test_every_bad_row_is_named_with_its_cause():
    found = errors(
        table(
            row("2026-10-01 00:00", 1),
            row("2026-10-01T00:00+02:00", 1),
            row("2026-10-01 00:20", 1),
            row("2026-10-01 00:30", -1),
            row("2026-10-01 00:45", 1, regime="ToF"),
            row("2026-10-01 01:00", 1, point="2.00000E+17"),
            row("2026-10-01 01:15", 1, fsp="../x1"),
            row("2026-10-01 01:30", 1, brp=""),
            row("2026-10-25 02:15", 1),
            row("2026-03-29 02:15", 1),
            row("2026-11-01 00:00", 1),
            row("2026-10-01 02:00", "14,7"),
        )
    )
    causes = (
        *("repeats the quarter-hour of volumes.csv, row 2", "start of a quarter-hour", "negative", "not one of: CSM"),
        *("rounded", "not an enterprise number", "required", "twice", "clocks went forward", "one month", "more cells"),
    )
    assert [number for number, _ in found] == list(range(3, 14))
    assert all(cause in message for cause, (_, message) in zip(causes, found, strict=True)), found


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (table(row("2026-10-01 00:00", 1)).replace("power", "power (MW)"), "read in kW"),
        (table(row("2026-10-01 00:00", 1)).replace("power\n", "power\n,,,,,,,,MW\n"), "read in kW"),
        (table(row("2026-10-01 00:00", "1,kWh"), extra=",unit"), "not one of: kW"),
        (table(row("2026-10-01 00:00", "1.234")).replace(",", ";"), "two ways"),
        (table(row("2026-10-01", 1)), "a day and a time"),
        (table(row("2026-10-01 00:00", 1)).replace(",brp", ",other"), "“brp” is missing"),
        (table(row("2026-09-01 00:00", 1)), "No row is of 2026-10"),
        (table(), "no row of volumes"),
    ],
)
def test_what_could_be_misread_is_refused(data, cause):
    assert cause in errors(data, OCTOBER)[0][1]


def test_a_chosen_month_passes_over_the_others_and_delivery_points_stay_apart():
    rows = (f"{row('2026-10-01 00:00', 1)},a", f"{row('2026-10-01 00:00', 2)},b", f"{row('2026-11-01 00:00', 3)},a")
    data = table(*rows, extra=",delivery_point")
    assert read(data, OCTOBER) == {
        KEY._replace(delivery_point=name): {1: kw * 10**6} for name, kw in (("a", 1), ("b", 2))
    }
    (warning,) = read_volumes(InputFile("volumes.csv", data.encode()), OCTOBER).warnings
    assert (warning.place.row, warning.level) == (4, "warning")


def long_rows():
    starts = [f"{day:02}/10/2026 {hour:02}:00" for day in range(1, 6) for hour in range(24)]
    return [row(start, f"{index + 1}.125", point) for point in (POINT, POINT_2) for index, start in enumerate(starts)]


def outcome(data):
    try:
        return read(data)
    except Refused as refusal:
        return {str(fault) for fault in refusal.faults if fault.level == "error"}


def test_the_end_of_a_long_file_settles_how_its_start_is_read(monkeypatch):
    monkeypatch.setattr(long, "CHUNK_BYTES", 2_000)
    text = table(*long_rows()).replace(",", ";")
    late = row("13/10/2026 00:00", "{}").replace(",", ";")
    assert read(text + late.format("0.5"))[KEY][1] == 1_125_000
    assert read(text + late.format("0,5"))[KEY][1] == 1_125_000_000
    month_first = table(*long_rows()[:24], *(row("01/10/2026 00:00", 0, sup=number) for number in range(50)))
    assert read(month_first + row("01/13/2026 00:00", 1))[KEY][9 * 96 + 1] == 1_125_000


def test_a_file_read_in_chunks_gives_what_it_gives_when_read_whole(monkeypatch):
    chance, parsed, parse_regular = random.Random(9), [], arrow_columns.parse_regular
    monkeypatch.setattr(
        arrow_columns, "parse_regular", lambda *given: parsed.append(parse_regular(*given)) or parsed[-1]
    )
    odd_lines = ["", ",,,,,,,,", HEADER, "Total,,,,,,,,5", row("06/10/2026 00:00", '"1\n"'), row("x", 1), "a,b"]
    odd_text = [*'",\r\t é-0', '""', '" ', "\r\n"]
    read_well = 0
    for _ in range(60):
        lines = long_rows()
        if chance.random() < 0.3:
            lines = [",".join(f'"{cell}"' for cell in line.split(",")) for line in lines]
        index, odd = chance.randrange(len(lines)), chance.choice(odd_text)
        if chance.random() < 0.5:
            lines.insert(index, chance.choice(odd_lines))
        else:
            at = chance.choice([0, 16, 17, 35, 36, len(lines[index])])
            lines[index] = lines[index][:at] + odd + lines[index][at:]
        text = table(*lines).replace("\n", chance.choice(["\n", "\r\n", "\r", ",\n"] if odd != '"' else ["\n"]))
        data = text.encode(chance.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
        monkeypatch.setattr(long, "CHUNK_BYTES", 10**6)
        whole = outcome(data)
        monkeypatch.setattr(long, "CHUNK_BYTES", chance.randrange(2_000, 5_000))
        assert outcome(data) == whole, lines[index]
        read_well += isinstance(whole, dict)
    assert 15 < read_well < 55 and sum(map(bool, parsed)) > 100 and None in parsed


def test_reading_stops_when_a_column_is_wrong_throughout():
    found = errors(table(*(row("2026-10-01 00:00", f"x{number}") for number in range(3_100))))
    assert [number for number, _ in found] == list(range(2, 1_003)) and "too many faults" in found[-1][1]


def test_the_files_of_a_zip_add_up_within_one_limit(monkeypatch):
    parts = {"a.csv": table(row("2026-10-01 00:00", 1)), "b.csv": table(row("2026-10-01 00:15", 2)), "note.pdf": ""}
    data = zipped({name: text.encode() for name, text in parts.items()})
    assert read(data) == {KEY: {1: 10**6, 2: 2 * 10**6}}
    for name, value in (("LONG_ROWS", 3), ("LONG_BYTES", 200)):
        with monkeypatch.context() as patch:
            patch.setattr(limits, name, value)
            assert "the limit" in errors(data)[0][1]
