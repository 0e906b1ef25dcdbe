"""What is kept of a request for a day. Neither is a record: they have no audit entries."""

from datetime import timedelta

from django.conf import settings
from django.db import models

from core.models import Private

KEPT_FOR = timedelta(hours=24)


class Receipt(Private):
    """A POST that was carried out. `key` and `content` are keyed digests; `status` is empty until it was answered."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+", db_index=False)
    key = models.CharField(max_length=64)
    content = models.CharField(max_length=64)
    at = models.DateTimeField(db_index=True)
    status = models.PositiveSmallIntegerField(null=True)
    # Empty once it is erased.
    answer = models.TextField(blank=True)
    # What outlasts the answer's erasure: a row's `id` or `code`, or the `path` that a form led to.
    identity = models.JSONField(default=dict)

    party_path = "user__party"

    class Meta:
        app_label = "parties"
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_receipt_per_key")]


class UnsentForm(Private):
    """A form that came after its sign-in had ended. `key` is what its receipt would have had."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+", db_index=False)
    key = models.CharField(max_length=64)
    at = models.DateTimeField(db_index=True)
    action = models.TextField()
    typed = models.JSONField()
    had_files = models.BooleanField()

    party_path = "user__party"

    class Meta:
        app_label = "parties"
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_unsent_form_per_key")]
