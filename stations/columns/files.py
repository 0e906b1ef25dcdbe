"""The columns of a station's plans, drawings and photos."""

from common.messages import say
from formats.tables.kinds import Choice, Option, Text
from formats.tables.schema import Column

PHOTO, REPORT = "photo", "report"
# Annex 1 has these as its enclosures.
ENCLOSED = ("plan", "drawing")
FILE_KIND = Choice(
    (
        Option("plan", say("Site plan")),
        Option("drawing", say("Drawing")),
        Option(PHOTO, say("Photo")),
        Option(REPORT, say("Report")),
    )
)
ABOUT_A_FILE = (
    Column("kind", say("Kind of file"), FILE_KIND, required=True),
    Column("title", say("Title"), Text(), required=True),
    Column("revision", say("Revision of the drawing"), Text(20)),
)
