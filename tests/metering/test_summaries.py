from django.core.management.sql import emit_post_migrate_signal

from compliance.models import RunOutcome
from compliance.runs import outcomes
from core.scope import unscoped
from metering import summaries
from metering.models import CatalogueEntry, SequenceGap
from tests import world
from tests.metering.sample_rows import give_rows


def differences():
    return [*outcomes.differences(), *summaries.differences()]


def test_verify_names_a_lost_summary_and_an_upgrade_fills_it(fleet):
    give_rows("NOORD")
    noord = world.api("NOORD")

    def lists():
        runs = world.rows(noord, "series-runs", state="offered,dismissed")
        return runs, world.rows(noord, "metering"), world.rows(noord, "sequence-gaps")

    before = lists()
    assert all(before) and differences() == []
    with unscoped():
        for model in (RunOutcome, CatalogueEntry, SequenceGap):
            model.objects.all().delete()
    of_runs, of_catalogue, of_gaps = differences()
    assert "Station 101" in of_runs and "metering data" in of_catalogue and "sequence numbers" in of_gaps

    emit_post_migrate_signal(0, False, "default")
    assert (lists(), differences()) == (before, [])


def test_the_list_of_metering_data_follows_every_change_of_a_link_or_a_node(fleet):
    give_rows("NOORD")
    noord = world.api("NOORD")
    waiting = next(row for row in world.rows(noord, "metering-points", state="waiting") if row["line_name"] == "9")
    point, counts = f"/api/v1/metering-points/{waiting['id']}", []
    for path, values in (
        (f"{point}/link/", {"station": "102", "line": "1", "node": ""}),
        ("/api/v1/stations/102/", {"node": "4711"}),
        (f"{point}/link-access-point/", {"ean": "200000000400000024"}),
        (f"{point}/unlink/", {}),
    ):
        assert (noord.patch if "/stations/" in path else noord.post)(path, values).status_code == 200
        kinds = [row["kind"] for row in world.rows(noord, "metering")]
        counts.append([kinds.count(kind) for kind in ("station", "node", "access-point", "point")])
        assert differences() == []
    assert counts == [[2, 1, 1, 1], [2, 2, 1, 1], [1, 1, 2, 1], [1, 1, 1, 2]]
