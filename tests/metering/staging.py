from core.scope import acting_as
from core.writing import Batch
from tests import world


def staged(party, service, role="engineer"):
    """Runs a service up to its commit, and returns that, to be called once a rival has written."""
    batch = Batch(world.user(party, role).viewer())
    with acting_as(batch.viewer):
        service(batch)

    def commit():
        with acting_as(batch.viewer):
            batch.commit()

    return commit
