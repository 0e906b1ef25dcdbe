from formats.readings import Readings
from formats.readings.files import Reader

READER = Reader(lambda source: False, lambda source, decimal: Readings("", refused=True))
