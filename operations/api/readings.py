from core.api import Creatable, Deletable, Editable, Readable, fields, serializer_for
from core.ui.selection import Filter
from operations.columns import INDEX_READING
from operations.queries.readings import READING_FILTERS, READING_ROWS
from operations.services import readings
from stations.columns import LINE, STATION


class IndexReadingViewSet(Readable, Creatable, Editable, Deletable):
    """The counters of a line as read on site. Only the side that took a reading changes it."""

    source = READING_ROWS
    serializer_class = serializer_for(
        "IndexReading",
        (STATION, LINE, *INDEX_READING),
        id=fields.id_field(),
        serial=fields.text("The meter that stood there. Null on the day of a swap.", null=True),
        advance=fields.decimal(None, "In m³, since this meter's reading before or its opening index.", null=True),
        author=fields.text("`tso` or `dso`."),
    )
    filters = (*READING_FILTERS, Filter.on(LINE))
    save = staticmethod(readings.save_reading)
    remove = staticmethod(readings.delete_reading)
