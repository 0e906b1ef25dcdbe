"""What is stored about a request for one day. These rows have no audit entries."""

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
    # The response as JSON, or empty once it is erased.
    answer = models.TextField(blank=True)
    # A row's `id` or `code`, or the `path` that a form led to. This stays when the answer is erased.
    identity = models.JSONField(default=dict)

    party_path = "user__party"

    class Meta:
        app_label = "parties"
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_receipt_per_key")]


class UnsentForm(Private):
    """A form that was sent after the user's session had ended. `key` is the key that its receipt would have had."""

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
