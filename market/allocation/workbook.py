"""A month's results as a workbook, with what the viewer may see of them."""

from django.http import HttpResponse

from common.dates import BELGIUM
from common.gas_time import GAS
from common.messages import Message, say
from core.ui import downloads
from core.ui.i18n import get_translator
from core.ui.rows import Row
from formats.tables.months import iso_month
from formats.tables.writers import Output
from market.allocation.columns import DIRECTIONS
from market.allocation.models import CalculationKind
from market.allocation.queries.infeed import corrected_by
from market.allocation.queries.results import Results
from market.calculations.exact import as_decimal
from market.processes import Edition

_HOUR = {"start": say("Start"), "gas_day": say("Gas day"), "hour": say("Hour")}
GOS_HOURS = _HOUR | {
    "infeed": say("Infeed (kWh)"),
    "production": say("Local production (kWh)"),
    "consumption": say("Allocated consumption (kWh)"),
    "difference": say("Difference (kWh)"),
    "grf": say("GRF"),
    "residue": say("Residue without a GRF (kWh)"),
}
TOTALS = {
    "dso": say("DSO"),
    "number": say("Allocation version"),
    "shipper": say("GLN of the shipper"),
    "shipper_name": say("Shipper"),
    "segment": say("Segment"),
    "direction": say("Direction"),
    "energy": say("Energy (kWh)"),
    "all_dsos": say("Through all DSOs (kWh)"),
}


def as_workbook(results: Results) -> HttpResponse:
    words, month, made = get_translator(), results.month, results.calculation

    def sheet(name: Message, labels: dict[str, Message], rows: list[Row]) -> Output:
        return Output(words(name), list(map(words, labels.values())), [[row[each] for each in labels] for row in rows])

    about = [
        (say("GOS"), month.gos.name),
        (say("EAN of the GOS"), month.gos.ean),
        (say("Month"), iso_month(month.month)),
        (say("Edition of the allocation"), str(Edition(month.edition).label)),
        (
            say("Version"),
            f"{CalculationKind(made.kind).label} {made.number}" if made else words(say("Not calculated yet")),
        ),
        *(
            [(say("Final version"), made.final_as), (say("ICF"), made.icf), (say("DAI (kWh)"), made.dai)]
            if made
            else []
        ),
    ]
    about += [(say("Warning"), words(each)) for each in results.warnings]
    about += [(say("Note"), words(each)) for each in corrected_by(results.added)]
    if month.edition == Edition.MIG6:
        about.append((say("Status"), words(say("A check of the clearing house’s figure."))))
    starts = [start.astimezone(BELGIUM).isoformat(" ", "minutes") for start in results.starts()]
    hours = [row | {"start": start} for row, start in zip(results.hours(), starts, strict=True)]
    totals = [row | {"direction": words(DIRECTIONS.labels[row["direction"]])} for row in results.totals()]
    names = [" ".join(row[name] for name in ("dso", "shipper", "segment", "direction")) for row in totals]
    by_series = [
        [starts[hour], *GAS.locate(start), *(as_decimal(each.values[hour]) for each in results.series)]
        for hour, start in enumerate(results.starts())
    ]
    sheets = [
        Output(words(say("Summary")), [words(say("Name")), words(say("Value"))], [(words(a), b) for a, b in about]),
        sheet(say("Totals"), TOTALS, totals),
        sheet(say("GOS by hour"), GOS_HOURS, hours),
        Output(words(say("Allocations by hour")), [*map(words, _HOUR.values()), *names], by_series),
    ]
    return downloads.workbook(sheets, f"allocation-{month.gos.ean}-{iso_month(month.month)}")
