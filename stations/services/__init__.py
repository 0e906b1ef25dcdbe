"""Writes to stations, lines and meters. `values` are by column name, and refer to other rows by code or serial."""

from stations.services.current import update_current
from stations.services.custom_fields import delete_field, save_field
from stations.services.meters import (
    delete_placement,
    remove_meter,
    save_line,
    save_meter,
    save_meter_row,
    save_placement,
    swap_meter,
)
from stations.services.stations import (
    delete_dated_fact,
    save_change,
    save_station,
    save_station_as_today,
    save_volume,
)

__all__ = [
    "delete_dated_fact",
    "delete_field",
    "delete_placement",
    "remove_meter",
    "save_change",
    "save_field",
    "save_line",
    "save_meter",
    "save_meter_row",
    "save_placement",
    "save_station",
    "save_station_as_today",
    "save_volume",
    "swap_meter",
    "update_current",
]
