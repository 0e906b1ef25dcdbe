"""`verify` notices each kind of wrong summary, and `--mend` derives it again."""

from argparse import Namespace

from django.apps import apps
from django.db.models import F

from citygate.commands import verify
from core.audit.sealing import seal_waiting
from core.scope import unscoped

# For each table, how to spoil it and what `verify` then says.
_DAMAGE = {
    "parties.Tally": ({"entries": F("entries") + 1}, "number of audit entries"),
    "stations.Membership": ({"last": "2099-01-01"}, "The stored GOS"),
    "compliance.InstrumentState": ({"test_count": 99}, "state of instrument"),
    "compliance.Obligation": ({"due": "2001-01-01"}, "status or due dates"),
    "compliance.RunOutcome": ({"state": "wrong"}, "states of its series runs"),
    "planning.Plan": ({"serial": "wrong"}, "state of the plan"),
    "statements.Summary": ({"corrects": [1999]}, "totals of the cost statements"),
    "energy.Summary": ({"checksum": "wrong"}, "its stored figures"),
    "metering.CatalogueEntry": ({"last_day": "2001-01-01"}, "list of metering data"),
    "metering.SequenceGap": ({"count": 99}, "gaps in sequence numbers"),
    "metering.SeriesRun": ({"volume_a": 1}, "what the hourly values give"),
    "reconciliation.ShipperDelta": ({"deltas": []}, "sums of reconciliation month"),
}


def test_verify_notices_each_wrong_summary_and_mends_it(populated, monkeypatch, capsys):
    monkeypatch.setattr(verify, "database", lambda create: unscoped())
    seal_waiting()
    with unscoped():
        for label, (values, _said) in _DAMAGE.items():
            assert apps.get_model(label).objects.update(**values), label

    assert verify.run(Namespace(head=[], mend=False)) == verify.DIFFERS
    printed = capsys.readouterr().out
    assert [label for label, (_values, said) in _DAMAGE.items() if said not in printed] == []
    assert verify.run(Namespace(head=[], mend=True)) == 0, capsys.readouterr().out
