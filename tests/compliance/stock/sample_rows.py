from compliance.models import Bench, Whereabouts
from tests.compliance.records.actions import post, rows

BY_ID = {"benches": Bench, "whereabouts": Whereabouts}


def give_rows(dso):
    """A bench, and a spare that is late in coming back from it."""
    # Every party reads benches, so theirs must not look like a leak.
    bench = f"Bench {len(rows('benches')) + 1}"
    post("TSO", "benches", {"bench": bench, "accredited_from": "2020-01-01"})
    post(dso, "spares", {"serial": f"{dso}-AWAY"})
    away = {"state": "at_bench", "bench": bench, "order_number": f"{dso} order", "expected_on": "2026-12-01"}
    post(dso, "whereabouts", {"serial": f"{dso}-AWAY", "from": "2026-11-01"} | away)
