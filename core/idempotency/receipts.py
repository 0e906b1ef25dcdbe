"""Stores a receipt for each request, in the transaction of its first write. The response is added afterwards.

Of two equal requests at once, the unique key lets one write, and the other is rolled back.
"""

import json
import logging
import time
from dataclasses import dataclass
from typing import Any

from django.db import DatabaseError, IntegrityError, transaction
from django.db.models import QuerySet
from django.utils import timezone

from core.idempotency.models import KEPT_FOR, Receipt
from core.scope import unscoped

logger = logging.getLogger(__name__)

# How long a repeat waits for the first one's answer.
PATIENCE_SECONDS = 10.0
_AWAITED = "{}"


class Repeated(Exception):
    """The request has a receipt already. This is not a `Refused`, so that no service or form catches it."""


def _receipts() -> QuerySet[Receipt]:
    with unscoped():
        return Receipt.objects.all()


@dataclass(frozen=True)
class Key:
    user_id: int
    key: str
    content: str = ""

    def _own(self) -> QuerySet[Receipt]:
        return _receipts().filter(user=self.user_id, key=self.key)

    def receipt(self) -> Receipt | None:
        return self._own().filter(at__gt=timezone.now() - KEPT_FOR).first()

    def awaited_receipt(self) -> Receipt | None:
        """Wait for the first request's answer and return its receipt, or None if that request was refused."""
        for _ in range(int(PATIENCE_SECONDS * 10)):
            if (receipt := self.receipt()) is None or receipt.status or receipt.content != self.content:
                return receipt
            time.sleep(0.1)
        return self.receipt()

    def use(self) -> None:
        now = timezone.now()
        try:
            with transaction.atomic():
                self._own().filter(at__lte=now - KEPT_FOR).delete()
                _receipts().create(user_id=self.user_id, key=self.key, content=self.content, at=now, answer=_AWAITED)
        except IntegrityError:
            raise Repeated from None

    def give_back(self) -> None:
        self._own().delete()

    def note_answer(self, status: int, answer: dict[str, Any], identity: dict[str, Any]) -> None:
        """Store the response. The work is done by now, so a failure here must not turn it into an error."""
        try:
            with transaction.atomic():
                self._own().update(status=status, identity=identity)
                self._own().filter(answer=_AWAITED).update(answer=json.dumps(answer))
        except DatabaseError:
            logger.exception("The answer to a request could not be kept for its repeats.")
