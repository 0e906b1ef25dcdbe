"""Runs inside a stack: one process for what would take four commands."""

from accounts.services.tokens import create_token
from core.exchange.services import receive
from core.scope import SYSTEM
from core.writing import Batch
from formats.tables.sources import InputFile
from tests import world

CONTACTS = b"""party,role,name,email
TSO,dispatching,Dispatching,dispatching@tso.example
NOORD,dispatching,Dispatching,dispatching@noord.example"""


def seed():
    world.load(world.FLEET)
    receive(InputFile("contacts.csv", CONTACTS), load=True)
    batch = Batch(SYSTEM)
    for party, role in (("TSO", "admin"), ("NOORD", "engineer"), ("NOORD", "spoc")):
        print(create_token(batch, world.user(party, role), "tests"))
    batch.commit()
