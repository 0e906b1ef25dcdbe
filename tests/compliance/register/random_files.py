"""Random registers whose stations are tangled by meters, names and GOS, and random files that edit them."""

from datetime import date, timedelta

from formats.tables.writers import Output, to_csv
from tests.formats.tables.files import zipped

_NAMES = ("station", "line", "serial", "serial_a", "serial_b", "instrument", "standard")
_TANGLED = (*_NAMES, "gos", "gos_ean", "external_id", "date", "installed_on", "removed_on", "from", "year", "reference")
_EANS = ("200000002000000008", "200000001000000012", "200000001000000001")
_FLAT = ("station", "dso", "series", "gos", "line", "serial", "installed_on")


def packed(tables):
    """A .zip of CSV files, from rows by table."""
    files = {}
    for name, (header, rows) in tables.items():
        files[f"{name}.csv"] = to_csv(Output(name, header, [[row.get(column) for column in header] for row in rows]))
    return zipped(files)


def random_register(dice, stations=14, chains=False):
    rows = {name: [] for name in ("stations", "changes", "volumes", "meters", "controls", "series_checks", "costs")}
    stock = []
    for number in range(stations):
        code, dso = dice.choice(("0", "00", "", "s")) + str(number + 1), ("NOORD", "ZUID")[number % 3 == 2]
        gos = dice.choice(("", "Liège", "Gent", "Aalst", f"Own {number}"))
        about = {"station": code, "dso": dso, "series": "yes", "gos": gos, "external_id": f"E{number}"}
        rows["stations"].append(about | {"operator": "dso", "metering_owner": "tso", "Key": f"K{number}"})
        rows["volumes"] += [{"station": code, "year": year, "volume": 9_000_000 + year} for year in (2024, 2025)]
        cost = {"station": code, "kind": "revision", "amount": 100, "paid_by": "tso"}
        rows["costs"] += [cost | {"date": date(year, 3, 1), "reference": "I"} for year in (2015, 2024)]
        if number % 4 == 0:
            change = {"dso": "ZUID" if dso == "NOORD" else "NOORD"} if number % 8 else {"gos": f"Later {number}"}
            rows["changes"].append({"station": code, "from": date(2020, 1, 1)} | change)
        for line in "12":
            _add_line(dice, rows, code, line, date(2005 + number, 6, 1), stock)
        readings = {"station": code, "line_a": "1", "volume_a": 8000, "line_b": "2", "volume_b": 8010}
        rows["series_checks"] += [readings | {"date": date(year, 2, 1)} for year in (2003, 2025)]
    rows["spares"] = [{"serial": f"Spare{x}", "dso": "NOORD", "external_id": f"X{x}"} for x in range(2)]
    rows["parties"] = [{"code": x, "name": x.title(), "role": "dso"} for x in ("NOORD", "ZUID")]
    rows["techniques"] = [{"technique": "spin", "accuracy": 1, "dso": x} for x in ("NOORD", "ZUID")]
    rows["fields"] = [{"name": "Key", "of": "station", "type": "text", "shared": "yes"}]
    rows |= _chains(dice, rows) if chains else {}
    return {name: (list(dict.fromkeys(column for row in own for column in row)), own) for name, own in rows.items()}


def _chains(dice, rows):
    """Give each station a converter. Half of those are swapped, mostly for one from an earlier station."""
    instruments = [{"instrument": f"Ref{x}", "kind": "standard", "expires_on": date(2024 + x, 1, 1)} for x in range(2)]
    placements, tests, gases, stock = [], [], [], []
    for number, station in enumerate(rows["stations"]):
        where, swapped_on = {"station": station["station"], "line": "1"}, date(2006 + number, 1, 1)
        first = dice.choice(("C-", "É-")) + str(number)
        instruments.append({"instrument": first, "kind": "converter"})
        placements.append(where | {"instrument": first, "installed_on": date(2001, 1, 1)})
        if dice.random() < 0.5:
            placements[-1]["removed_on"] = swapped_on
            placements += [where | {"instrument": stock.pop(), "installed_on": swapped_on}] if stock else []
            stock.append(first)
        test = {"instrument": first, "standard": f"Ref{number % 2}", "factors_as_found": "15; 8; 14.86"}
        tests += [test | {"date": date(year, 2, 1)} for year in (2003, 2023)]
        gas = f"CH4 {99 - number}; N2 {1 + number}"
        gases.append({"station": where["station"], "from": date(2002, 1, 1), "method": "aga8", "gas": gas})
    return {
        "instruments": instruments,
        "instrument_placements": placements,
        "instrument_tests": tests,
        "gas_qualities": gases,
        "whereabouts": [{"serial": x["serial"], "from": date(2026, 1, 1), "state": "ready"} for x in rows["spares"]],
    }


def _add_line(dice, rows, code, line, swapped_on, stock):
    """Add a first meter, and perhaps a second: a new one, or one that was taken out at an earlier station."""
    first = dice.choice(("M-", "M-", "É-", "Straß-", "00")) + f"{len(rows['meters'])}"
    where = {"station": code, "line": line}
    if dice.random() < 0.2:
        rows["meters"].append(where | {"serial": "", "installed_on": dice.choice((None, date(2001, 1, 1)))})
        return
    placement = where | {"serial": first, "installed_on": date(2001, 1, 1), "external_id": f"A{first}"}
    rows["meters"].append(placement)
    rows["controls"].append(
        {"serial": first, "date": date(2004, 5, 1), "kind": "in_service_check", "technique": "spin"}
    )
    if dice.random() < 0.6:
        placement["removed_on"] = swapped_on
        second = stock.pop(0) if stock and dice.random() < 0.7 else f"N-{len(rows['meters'])}"
        rows["meters"].append(where | {"serial": second, "installed_on": swapped_on})
        rows["controls"].append({"serial": second, "date": swapped_on, "kind": "revision"})
        stock.append(first)


class RandomFiles:
    """Makes files from an export. Their new values are those of other rows in `everything`, or close to the old."""

    def __init__(self, dice, export, everything):
        self.dice, self.export = dice, export
        self.pool = {name: [] for name in _TANGLED} | {"gos_ean": list(_EANS)}
        for row in (row for _header, rows in everything.values() for row in rows):
            for name in row.keys() & set(_TANGLED):
                self.pool[name] += [row[name]] if row[name] else []
        # A register with instruments is there to have them edited.
        self.favoured = [name for name in export if name.startswith("instrument")] * 5 or ["meters", "stations"]
        self.pool["serial_a"] = self.pool["serial_b"] = self.pool["serial"]

    def make(self):
        dice = self.dice
        tables = {name: (header, [dict(row) for row in rows]) for name, (header, rows) in self.export.items()}
        touched = [self._edit(tables) for _ in range(dice.choice((1, 1, 1, 2, 3)))]
        form = dice.choice(("whole", "whole", "cut", "plain", "flat"))
        if form == "flat":
            return {"list": (_FLAT, [self._flat_row() for _ in range(dice.randint(1, 2))])}
        if form != "whole":
            for _header, rows in tables.values():
                rows[:] = [row for row in rows if any(row is each for each in touched) or dice.random() < 0.02]
        if form == "plain":
            return {
                name: ([x for x in header if x != "row_id"], rows) for name, (header, rows) in tables.items() if rows
            }
        return tables

    def _edit(self, tables):
        dice = self.dice
        header, rows = tables[dice.choice([name for name in (*tables, *self.favoured) if tables[name][1]])]
        row = dice.choice(rows)
        if dice.random() < 0.35:
            rows.append(
                row := row | {"row_id": ""} | ({"gas_method": "", "gas_composition": ""} if "gas_method" in row else {})
            )
        columns = [name for name in header if name in _TANGLED] or header[:2]
        for column in dice.sample(columns if dice.random() < 0.85 else header, dice.choice((1, 1, 2))):
            old = row[column]
            row[column] = self._other(column, old)
            if column in _NAMES and dice.random() < 0.15:  # find and replace
                for other in (each for _header, own in tables.values() for each in own):
                    other.update({name: row[column] for name in _NAMES if other.get(name) == old})
        return row

    def _flat_row(self):
        meter = self.dice.choice(self.export["meters"][1])
        row = next(each for each in self.export["stations"][1] if each["station"] == meter["station"]) | meter
        column = self.dice.choice(("station", "gos", "line", "serial", "serial", "installed_on"))
        return row | {column: self._other(column, row[column])}

    def _other(self, column, old):
        options = [self.dice.choice(self.pool.get(column) or [""]) for _ in range(3)]
        if isinstance(old, date):
            options += [old + timedelta(days) for days in (-400, 3, 3, 1500)]
        elif isinstance(old, str):
            options += [f"{old}9", old.lstrip("0"), str(options[0]).swapcase(), str(options[1]).lstrip("0"), ""]
        return self.dice.choice(options)
