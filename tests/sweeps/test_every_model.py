import pytest

from accounts.models import Failure
from compliance.models import Bench, InstrumentSetting, MeterType
from core.audit.sealing import seal_waiting
from core.models import Private, ScopedManager, Shared
from core.notifications import heartbeat
from core.notifications.models import Pulse
from core.scope import ScopeError, acting_as, unscoped
from market.allocation.models import Dispatch
from market.reconciliation.models import IssuedRsInfo
from market.toe.models import Generation
from tests import world
from tests.compliance.instruments.sample_rows import SHARED_STANDARD
from tests.sweeps.leaks import project_models
from tests.sweeps.routes import populate

_OF_THE_TSO = (Failure, Pulse, Dispatch, Generation, IssuedRsInfo)


@pytest.mark.parametrize("model", project_models())
def test_a_query_that_names_no_viewer_raises(model):
    assert issubclass(model, Private)
    assert all(isinstance(manager, ScopedManager) for manager in (*model._meta.managers, model._default_manager))
    with pytest.raises(ScopeError):
        model.objects.all()


def test_no_row_of_any_model_is_seen_by_two_dsos_but_the_tso_and_what_it_keeps_for_all(fleet):
    populate("ZUID")
    world.load({"meters": "station,line,serial,installed_on\n90201,3,ZUID-3,"})  # a missing date is a finding
    noord, zuid = world.user("NOORD").viewer(), world.user("ZUID").viewer()
    heartbeat.beat("delivery")
    seal_waiting()
    for model in project_models():
        with acting_as(zuid):
            theirs = set(model.objects.all())
        with acting_as(noord):
            ours, values = set(model.objects.all()), str(list(model.objects.values_list())).lower()
        with unscoped():
            assert theirs | ours <= set(model.objects.all())
        assert theirs or model in _OF_THE_TSO, f"Give ZUID a {model.__name__}, or this proves nothing about it."
        shared = {"Party": ["Transgas"], "Instrument": [SHARED_STANDARD]}
        if issubclass(model, Shared | MeterType | Bench | InstrumentSetting):  # what the TSO tells everyone
            shared[model.__name__] = [str(row) for row in theirs]
        if model.__name__ == "Validity":  # of a shipper on all GOS
            shared["Validity"] = [str(row) for row in theirs if row.gos_id is None]
        assert [str(row) for row in theirs & ours] == shared.get(model.__name__, []), model
        assert model.__name__ == "User" or "zuid" not in values, model  # a password's random salt could spell it
