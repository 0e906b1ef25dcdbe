from django.core.management.sql import emit_post_migrate_signal

from core.scope import unscoped
from market.processes import Process
from market.reconciliation import sums
from market.reconciliation.models import ShipperDelta
from tests import world
from tests.market.reconciliation.sample_rows import give_rows
from tests.market.switching import switch_on


def test_verify_names_a_month_with_wrong_sums_and_an_upgrade_mends_them(fleet):
    switch_on(Process.RECONCILIATION)
    give_rows("NOORD")

    def deltas(party):
        return [row["delta"] for row in world.rows(world.api(party), "market/reconciliation-amounts", month="2026-07")]

    assert (deltas("TSO"), deltas("NOORD"), deltas("ZUID")) == ([100, -100], [100, -100], [])
    assert list(sums.differences()) == []
    with unscoped():
        ShipperDelta.objects.update(deltas=[0] * 17)
    assert list(sums.differences()) == ["The stored sums of reconciliation month 2026-07 differ from its RNINFO."]
    emit_post_migrate_signal(0, False, "default")
    assert (deltas("TSO"), list(sums.differences())) == ([100, -100], [])
