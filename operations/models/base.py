from typing import Any, ClassVar

from django.db import models
from django.utils.translation import gettext_lazy as _

from core.models import Tracked
from core.parties.models import Party
from stations.models import Station


def station_field(related_name: str = "+", **options: Any) -> Any:
    return models.ForeignKey(Station, models.PROTECT, verbose_name=_("Station"), related_name=related_name, **options)


class Exchanged(Tracked):
    """Something between the TSO and one DSO. It stays with that DSO when its station passes to another.

    The rules do not read it, so it is not an `AtStation` and does not wait for the register's lock.
    """

    dso = models.ForeignKey(Party, models.PROTECT, verbose_name=_("DSO"), related_name="+")
    station: Any
    station_id: Any

    party_path: ClassVar[Any] = "dso"
    write_lock = ""

    class Meta:
        abstract = True

    @property
    def audit_topic(self) -> str:
        return f"station:{self.station_id}"

    @property
    def topic(self) -> str:
        """The topic of this row's messages in the outbox."""
        return f"{self._meta.model_name}:{self.pk}"

    @property
    def about(self) -> str:
        """The name of this row in the subject of a message."""
        return str(self.station)

    @property
    def page(self) -> str:
        raise NotImplementedError
