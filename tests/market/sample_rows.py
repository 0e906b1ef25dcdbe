from market import outbox
from market.models import MarketMessage, Participant
from market.processes import Process
from stations.models import Gos
from tests import world
from tests.market.allocation import sample_rows as allocation
from tests.market.masterdata import sample_rows as masterdata
from tests.market.reconciliation import sample_rows as reconciliation
from tests.market.switching import participant, switch_on
from tests.market.toe import sample_rows as toe

_PARTS = (masterdata, allocation, toe, reconciliation)

BY_ID = {"market/messages": MarketMessage, "market/parties": Participant, "market/balances": Gos}
EXAMPLES = {route: {"gln": "2000000001029"} for route in ("market/parties/add/", "api/v1/market/parties/")}
for _part in _PARTS:
    BY_ID |= _part.BY_ID
    EXAMPLES |= _part.EXAMPLES


def give_rows(dso):
    switch_on()
    participant("shipper", "2000000001012", "Shipper One")
    party = world.user(dso).party
    outbox.send(Process.ALLOCATION, "BROADCAST", f"{dso}.txt", dso.encode(), party, dso_id=party.pk)
    for part in _PARTS:
        part.give_rows(dso)
