"""A DSO's NPS exports 91 to 96, for gas and electricity."""

from formats.nps.reading import read, recognises
from formats.nps.writing import Day, write
from formats.readings.files import Reader

__all__ = ["READER", "Day", "read", "write"]

READER = Reader(recognises, read)
