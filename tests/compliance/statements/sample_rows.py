from compliance.statements.queries import statement_or_404
from compliance.statements.services import approve
from core.scope import acting_as
from core.writing import commit
from tests import world


def give_rows(dso):
    """Both parties approve this DSO's statement of 2026, which locks its line."""
    for party in ("TSO", dso):
        with acting_as(world.user(party).viewer()):
            commit(approve, dso, 2026, statement_or_404(dso, 2026).checksum)
