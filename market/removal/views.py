from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from common.messages import say
from common.types import Values
from core.decorators import tso_writers_only
from core.removal.page import removal_page
from core.ui.cells import url
from core.writing import commit
from market.models import Participant
from market.removal.services import removal_of, remove_participant


@tso_writers_only
def participant_removal(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Participant, pk=pk)

    def save(values: Values) -> str:
        commit(remove_participant, found, values["reason"])
        return url("market-parties")

    title = say("Remove market party {name} from the register", name=found.name)
    return removal_page(request, removal_of(found), save, title=title, back=url("market-parties"))
