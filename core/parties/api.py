from core.api import Creatable, Editable, Readable, serializer_for
from core.parties.columns import PARTIES
from core.parties.queries import PARTY_ROWS
from core.parties.services import save_party
from core.ui.selection import Filter


class PartyViewSet(Readable, Creatable, Editable):
    """The TSO and its DSOs, each DSO with the settings of its agreement. Only the admin writes."""

    source = PARTY_ROWS
    serializer_class = serializer_for("Party", PARTIES.columns)
    filters = (Filter.on(PARTIES["role"]),)
    search = ("code", "name")
    lookup_field, lookup_value_converter = "code", "str"
    save = staticmethod(save_party)
