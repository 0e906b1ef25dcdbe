from common.messages import say
from compliance.api.answers import author_field
from compliance.columns.conformity import CONFORMITY
from compliance.queries.conformity import CONFORMITY_ROWS
from compliance.services import conformity
from core.api import Creatable, Deletable, Editable, Readable, fields, serializer_for
from core.parties.queries import BY_DSO
from core.ui.selection import Filter
from formats.tables.kinds import Whole
from formats.tables.schema import Column
from stations.api import BY_STATION
from stations.columns import STATION

_EVIDENCE = Column("evidence", say("File"), Whole(1, 2**62), help=say("The id of one of the station’s files."))


class ConformityViewSet(Readable, Creatable, Editable, Deletable):
    """Whether new installations conform to Synergrid's general rules. Each side changes only its own assessments."""

    source = CONFORMITY_ROWS
    serializer_class = serializer_for(
        "Conformity",
        (STATION, *CONFORMITY, _EVIDENCE),
        id=fields.id_field(),
        author=author_field(),
        superseded=fields.flag("Whether the same side has assessed the same installation since."),
    )
    filters = (BY_STATION, BY_DSO, Filter.on(CONFORMITY[2]))
    save = staticmethod(conformity.save_conformity)
    remove = staticmethod(conformity.delete_conformity)
