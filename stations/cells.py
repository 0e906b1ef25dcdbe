"""The list columns that name a station or a meter."""

from common.messages import Translator, say
from core.ui.cells import ListColumn, url
from core.ui.rows import Row
from formats.tables.month_sets import in_language


def station_link(row: Row) -> str:
    return url("station", row["station"])


def meter_link(row: Row) -> str | None:
    return url("meter", row["meter_id"]) if row["meter_id"] else None


STATION = ListColumn("station", say("Station"), link=station_link, style="code")
NAME = ListColumn("name", say("Name"))
SERIAL = ListColumn("serial", say("Meter"), link=meter_link, style="code")


def with_local_months(station: Row, words: Translator) -> Row:
    return station | {"check_months": in_language(station["check_months"], words.language)}
