"""The flat files of MIA 2.1, between the TSO and the DSOs."""

from formats.mia.reader import read, recognises
from formats.readings.files import Reader

READER = Reader(recognises, read)
