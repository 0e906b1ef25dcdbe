from django.conf import settings
from django.db import models

from core.models import Private


class Delivery(Private):
    """Notes that an entry from a phone is stored, so that it is never stored again.

    Unlike a request's receipt it does not expire, because a phone can be out of reach for weeks. The record that it
    made has the audit entries.
    """

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+", db_index=False)
    key = models.CharField(max_length=32)
    digest = models.CharField(max_length=64)
    at = models.DateTimeField()
    form = models.CharField(max_length=32)
    # The record and the plan may be deleted while the key must stay used, so these are no foreign keys.
    record_id = models.PositiveBigIntegerField()
    plan_id = models.PositiveBigIntegerField(null=True)
    page = models.TextField()

    party_path = "user__party"

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_delivery_per_key")]

    def __str__(self) -> str:
        return self.key
