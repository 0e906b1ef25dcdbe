"""Counts failed sign-ins and decides who is locked out. See docs/reference/limits.md.

The counts are in the database, so that the limits hold across processes. They are kept by the e-mail address that was
typed, so an unknown address behaves like any other.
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

_LOCK_TIME, _KEPT_FOR = timedelta(minutes=10), timedelta(hours=24)
_KNOWN_FOR = timedelta(days=180)
MOST_PER_ACCOUNT_AND_SOURCE = 5
MOST_PER_SOURCE = 20
MOST_PER_ACCOUNT = 20
MOST_WRONG_CODES = 15


def _digest(text: str) -> str:
    """Hash the text with the secret key, because people sometimes type their password in the address field."""
    return salted_hmac("accounts.failure", text, algorithm="sha256").hexdigest()


@dataclass(frozen=True, slots=True)
class Origin:
    """The account that is being tried and the source that tries it, both as digests.

    The source is an IP address or, with `is_known`, a browser in which this user has signed in before.
    """

    account: str
    source: str
    is_known: bool

    @classmethod
    def of(cls, email: str, source: str, is_known: bool = False) -> "Origin":
        return cls(_digest(email), _digest(source), is_known)

    def advisory_lock(self) -> None:
        """Lock the account and the source, so that parallel guesses cannot exceed the limits."""
        advisory_lock(f"sign-in account:{self.account}")
        advisory_lock(f"sign-in source:{self.source}")

    def seconds_to_wait(self) -> int:
        """Return the seconds until this source may try this account again, or 0 if it may now."""
        on_any_account = _over_limit_until(Failure.objects.filter(source=self.source), MOST_PER_SOURCE, _LOCK_TIME)
        until = max(filter(None, (self.locked_until(), on_any_account)), default=None)
        return max(1, math.ceil((until - timezone.now()).total_seconds())) if until else 0

    def locked_until(self) -> datetime | None:
        return _over_limit_until(self._own(), MOST_PER_ACCOUNT_AND_SOURCE, _LOCK_TIME)

    def codes_locked_until(self) -> datetime | None:
        """Return until when wrong codes lock all unknown sources out. It takes the password to cause that."""
        codes = Failure.objects.filter(account=self.account, had_password=True)
        return None if self.is_known else _over_limit_until(codes, MOST_WRONG_CODES, _KEPT_FOR)

    def is_under_attack(self) -> bool:
        """Tell whether the account has so many failures that unknown sources must not learn if a password is right."""
        failures = Failure.objects.filter(account=self.account)
        return not self.is_known and _over_limit_until(failures, MOST_PER_ACCOUNT, _KEPT_FOR) is not None

    def count_failure(self, had_password: bool = False) -> None:
        Failure.objects.create(account=self.account, source=self.source, had_password=had_password)

    def clear_failures(self) -> None:
        self._own().delete()

    def _own(self) -> QuerySet[Failure]:
        return Failure.objects.filter(account=self.account, source=self.source)


def forget_failures(user: User) -> None:
    Failure.objects.filter(account=_digest(user.email)).delete()


def forget_old_failures() -> None:
    if (old := Failure.objects.filter(at__lte=timezone.now() - _KEPT_FOR)).exists():
        old.delete()


def _over_limit_until(failures: QuerySet[Failure], most: int, window: timedelta) -> datetime | None:
    """Return when there will be fewer than `most` failures within the window again, or None if that is so now."""
    recent = failures.filter(at__gt=timezone.now() - window).order_by("-at").values_list("at", flat=True)
    return next((at + window for at in recent[most - 1 : most]), None)


def origin_of(request: HttpRequest, email: str, user: User | None) -> Origin:
    """Return the origin of a sign-in.

    A browser that the user has signed in with is a source of its own. So others behind the same IP address, as in an
    office, cannot lock that user out.
    """
    if user and (
        browser := request.get_signed_cookie(_cookie_name(user), "", user.get_session_auth_hash(), _KNOWN_FOR)
    ):
        return Origin.of(email, f"browser:{browser}", is_known=True)
    return Origin.of(email, client_address(request))


def remember_browser(response: HttpResponse, user: User) -> None:
    """Mark the browser as known, until the password changes or the account is reset or blocked."""
    response.set_signed_cookie(
        _cookie_name(user),
        secrets.token_urlsafe(16),
        user.get_session_auth_hash(),
        max_age=_KNOWN_FOR,
        path=url("sign-in"),
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )


def _cookie_name(user: User) -> str:
    """Name the cookie after the user, because dispatchers share computers."""
    return f"known{user.pk}"
