from parties.columns import PARTIES
from parties.queries import PARTY_ROWS
from parties.services import save_party
from parties.writing import committed
from ui.api import Creatable, Editable, Readable, serializer_for
from ui.selection import Filter


class PartyViewSet(Readable, Creatable, Editable):
    """The TSO and its DSOs, each DSO with the settings of its agreement. Only the admin writes."""

    source = PARTY_ROWS
    serializer_class = serializer_for("Party", PARTIES.columns)
    filters = (Filter.on(PARTIES["role"]),)
    search = ("code", "name")
    lookup_field, lookup_value_converter = "code", "str"
    save = staticmethod(committed(save_party))
