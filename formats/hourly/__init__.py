"""Hourly values in any table: a portal's export, the TSO's detail per node, or someone's own sheet."""

from formats.hourly.reader import read
from formats.hourly.recognition import is_hourly_table
from formats.readings.files import Reader

READER = Reader(is_hourly_table, read)
