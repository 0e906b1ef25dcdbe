"""The eight annexes, and the fields that the forms and the API share."""

from common.messages import say
from core.parties.columns import AGREEMENT_COLUMNS, AGREEMENT_DATES
from formats.tables.kinds import Date, Text, Whole
from formats.tables.schema import Column

SPECIAL_CONDITIONS, INVENTORY, CONTACTS, RECOMPRESSION = 1, 5, 6, 8
ANNEXES = {
    SPECIAL_CONDITIONS: say("Annex 1: special conditions"),
    2: say("Annex 2: control of the gas meters"),
    3: say("Annex 3: message exchange (MIA)"),
    4: say("Annex 4: operation and maintenance"),
    INVENTORY: say("Annex 5: inventory of the annexes"),
    CONTACTS: say("Annex 6: contact details"),
    7: say("Annex 7: Electronic Data Platform (EDP)"),
    RECOMPRESSION: say("Annex 8: recompression"),
}

REFERENCE, *SETTINGS = AGREEMENT_COLUMNS
AGREEMENT = (REFERENCE, *AGREEMENT_DATES, *SETTINGS)

ANNEX = Column("annex", say("Annex"), Whole(1, len(ANNEXES)), required=True)
VERSION = Column("version", say("Version"), Text(40), required=True, help=say("As it is written on the annex."))
IN_FORCE_ON = Column("in_force_on", say("In force from"), Date(), required=True)
REMARKS = Column("remarks", say("Remarks"), Text(1_000, multiline=True))
ANNEX_VERSION = (ANNEX, VERSION, IN_FORCE_ON, REMARKS)

INSTALLATION = (
    Column("in_service_on", say("In service from"), Date()),
    Column("description", say("Description"), Text(2_000, multiline=True)),
)
