from core.removal.api import Removable
from market import api
from market.removal.services import remove_participant


class ParticipantViewSet(api.ParticipantViewSet, Removable):
    __doc__ = api.ParticipantViewSet.__doc__
    removal = staticmethod(remove_participant)


ROUTES = {"market/parties": ParticipantViewSet}
