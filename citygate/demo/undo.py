"""An import that was a mistake, and has been undone."""

from datetime import date

from accounts.models import User
from core.exchange.services import receive
from core.exchange.undo.services import plan_for, undo
from core.scope import acting_as
from formats.tables.sources import InputFile

_WRONG_LIST = b"serial,make,year_built\nWM-0411,Fictional Water Meters,2021\nWM-0412,Fictional Water Meters,2021\n"


def install(today: date, users: dict[str, User]) -> None:
    with acting_as(users["engineer@polder.example"].viewer()):
        undo(plan_for(receive(InputFile("spares.csv", _WRONG_LIST), load=True)))
