from django.db import models

from core.models import Private
from core.notifications.models import Outgoing
from incidents.models.incident import Part


class Alert(Private):
    """A message that asks a party to acknowledge. `repeat` is 0 for those of the report itself.

    One that is about a `reopening` asks for nothing, and is kept until that party is known to have heard of it.
    """

    part = models.ForeignKey(Part, models.PROTECT, related_name="+")
    message = models.OneToOneField(Outgoing, models.CASCADE, related_name="+")
    repeat = models.PositiveIntegerField()
    to_dispatching = models.BooleanField()
    reopening = models.BooleanField(default=False, db_default=False)

    party_path = "part__party"

    def __str__(self) -> str:
        return f"#{self.message_id}"

    @classmethod
    def visible_to(cls, dso_id: int) -> models.Q:
        return models.Q(part__party=dso_id) | models.Q(part__incident__reporter=dso_id)


class Link(Private):
    """One person's link to acknowledge with, and the addresses that it went to. Only a digest of its secret is kept.

    `contact_id` is a bare id, which may outlive the contact; it is empty for a SPOC who stands in.
    """

    part = models.ForeignKey(Part, models.PROTECT, related_name="+")
    digest = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField(db_index=True)
    contact_id = models.BigIntegerField(null=True)
    email = models.EmailField(blank=True)
    mobile = models.CharField(max_length=20, blank=True)
    language = models.CharField(max_length=2)

    party_path = "part__party"

    def __str__(self) -> str:
        return f"#{self.pk}"
