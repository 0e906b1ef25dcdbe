"""The list columns that name a station or a meter."""

from common.messages import say
from core.ui.cells import Shown, url
from core.ui.rows import Row


def station_link(row: Row) -> str:
    return url("station", row["station"])


def meter_link(row: Row) -> str | None:
    return url("meter", row["meter_id"]) if row["meter_id"] else None


STATION = Shown("station", say("Station"), link=station_link, style="code")
NAME = Shown("name", say("Name"))
SERIAL = Shown("serial", say("Meter"), link=meter_link, style="code")
