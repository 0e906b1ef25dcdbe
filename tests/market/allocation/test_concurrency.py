from threading import Barrier

from market.allocation.importers.tables import AllocationTable
from market.allocation.models import Calculation
from market.allocation.steps.machine import Step
from market.processes import Edition
from tests import world
from tests.core.exchange.test_concurrency import in_threads
from tests.market.allocation import worked
from tests.market.allocation.worked import OCTOBER
from tests.market.masterdata.messages import as_user


def test_two_dsos_that_send_at_the_same_moment_both_count(transactional_db, clock):
    worked.set_up(Edition.MIG6)
    month, together = worked.opened(OCTOBER, Edition.MIG6), Barrier(2, timeout=20)
    worked.load_infeed(OCTOBER)

    def sending(dso):
        viewer = as_user(dso)

        def send():
            with viewer:
                message = AllocationTable.from_payload(worked.table_lines(dso, OCTOBER, "0.1.0.0"))
                message.preview()  # each has seen a month in which the other is still waited for
                together.wait()
                return message.submit()[1].outcome

        return send

    assert in_threads(sending("NOORD"), sending("ZUID")) == ["accepted"] * 2
    assert (worked.fresh(month).step, world.find(Calculation).icf) == (Step.DECISION, 1)
