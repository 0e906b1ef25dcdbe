from market import api
from market.removal.services import remove_participant
from parties.removal.api import Removable


class ParticipantViewSet(api.ParticipantViewSet, Removable):
    __doc__ = api.ParticipantViewSet.__doc__
    removal = staticmethod(remove_participant)


ROUTES = {"market/parties": ParticipantViewSet}
