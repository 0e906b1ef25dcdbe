"""Failed sign-ins, counted in the database so that the limits hold across processes. docs/signing-in.md states them.

They are counted by the address that was typed, so an address that nobody has is treated like any other.
"""

import math
import secrets
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.crypto import salted_hmac

from accounts.models import Failure, User
from accounts.throttling import client_address
from core.database import advisory_lock
from core.ui.cells import url

_LOCK_TIME, _MEMORY = timedelta(minutes=10), timedelta(hours=24)
_KNOWN_FOR = timedelta(days=180)
MOST_PER_ACCOUNT_AND_SOURCE = 5
MOST_PER_SOURCE = 20
MOST_ANSWERED = 20
MOST_CODES = 15


def _digest(text: str) -> str:
    """People type their password in the field for the address."""
    return salted_hmac("accounts.failure", text, algorithm="sha256").hexdigest()


@dataclass(frozen=True, slots=True)
class Origin:
    """Who tries which account. A source is an IP address or, if `is_known`, where its user has signed in before."""

    account: str
    source: str
    is_known: bool

    @classmethod
    def of(cls, email: str, source: str, is_known: bool = False) -> "Origin":
        return cls(_digest(email), _digest(source), is_known)

    def advisory_lock(self) -> None:
        """So that guesses that arrive together get no more than their share."""
        advisory_lock(f"sign-in account:{self.account}")
        advisory_lock(f"sign-in source:{self.source}")

    def wait(self) -> int:
        """The seconds until this source may try this account again; 0 if it may now."""
        everything = _full_until(Failure.objects.filter(source=self.source), MOST_PER_SOURCE, _LOCK_TIME)
        until = max(filter(None, (self.locked_until(), everything)), default=None)
        return max(1, math.ceil((until - timezone.now()).total_seconds())) if until else 0

    def locked_until(self) -> datetime | None:
        return _full_until(self._own(), MOST_PER_ACCOUNT_AND_SOURCE, _LOCK_TIME)

    def codes_locked_until(self) -> datetime | None:
        """For all unknown sources at once. Only someone who has the password can bring that about."""
        codes = Failure.objects.filter(account=self.account, had_password=True)
        return None if self.is_known else _full_until(codes, MOST_CODES, _MEMORY)

    def is_guessed_at(self) -> bool:
        failures = Failure.objects.filter(account=self.account)
        return not self.is_known and _full_until(failures, MOST_ANSWERED, _MEMORY) is not None

    def count(self, had_password: bool = False) -> None:
        Failure.objects.create(account=self.account, source=self.source, had_password=had_password)

    def forgive(self) -> None:
        self._own().delete()

    def _own(self) -> QuerySet[Failure]:
        return Failure.objects.filter(account=self.account, source=self.source)


def forget_failures(user: User) -> None:
    Failure.objects.filter(account=_digest(user.email)).delete()


def forget_old_failures() -> None:
    if (old := Failure.objects.filter(at__lte=timezone.now() - _MEMORY)).exists():
        old.delete()


def _full_until(failures: QuerySet[Failure], most: int, window: timedelta) -> datetime | None:
    recent = failures.filter(at__gt=timezone.now() - window).order_by("-at").values_list("at", flat=True)
    return next((at + window for at in recent[most - 1 : most]), None)


def origin_of(request: HttpRequest, email: str, user: User | None) -> Origin:
    if user and (browser := request.get_signed_cookie(_cookie(user), "", user.get_session_auth_hash(), _KNOWN_FOR)):
        return Origin.of(email, f"browser:{browser}", is_known=True)
    return Origin.of(email, client_address(request))


def remember_browser(response: HttpResponse, user: User) -> None:
    """Until the password changes, or the account is reset or blocked."""
    response.set_signed_cookie(
        _cookie(user),
        secrets.token_urlsafe(16),
        user.get_session_auth_hash(),
        max_age=_KNOWN_FOR,
        path=url("sign-in"),
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )


def _cookie(user: User) -> str:
    """One for each user, as a dispatching shares its computers."""
    return f"known{user.pk}"
