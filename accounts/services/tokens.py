"""Creating, checking and revoking API tokens."""

import hashlib
import secrets
from collections.abc import Iterator
from datetime import date, timedelta

from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone

from accounts.models import Token, User
from accounts.services.users import require_not_removed
from common.dates import add_years, today
from common.faults import Forbidden, Refused, Stale
from common.messages import say
from core.database import unless_busy
from core.notifications.due import DueItem, stage_on
from core.reuse import reuse
from core.scope import Role, unscoped
from core.ui.cells import url
from core.writing import Batch

MOST_YEARS = 5
MOST_PER_USER = 50
_USE_NOTED_EVERY = timedelta(minutes=5)


def default_expiry() -> date:
    return add_years(today(), 1)


def create_token(batch: Batch, user: User, name: str, expires_on: date | None = None, read_only: bool = False) -> str:
    """Stage a token and return its secret, which is not kept and cannot be shown again."""
    if batch.viewer.user_id not in (None, user.pk):
        raise Forbidden.because(say("This is another person’s account."))
    expires_on = expires_on or default_expiry()
    if not today() <= expires_on <= add_years(today(), MOST_YEARS):
        raise Refused.because(say("Choose a day from today up to {years} years ahead.", years=MOST_YEARS), "expires_on")
    if not batch.is_new(user):
        require_not_removed(batch, user.pk)
        batch.check(lambda: _require_room(user))
        batch.check(lambda: _require_not_reset(user))
    token = f"cg_{secrets.token_urlsafe(32)}"
    limits = {"expires_on": expires_on, "read_only": read_only}
    batch.save(Token, None, {"user": user, "name": name, "digest": token_digest(token)} | limits)
    return token


def _require_room(user: User) -> None:
    with unscoped():
        if user.tokens.count() >= MOST_PER_USER:
            raise Refused.because(say("You have {limit} tokens. Revoke one first.", limit=MOST_PER_USER))


def _require_not_reset(user: User) -> None:
    """Refuse if the account was reset meanwhile, or the new token would survive that reset."""
    with unscoped():
        if not User.objects.filter(pk=user.pk, epoch=user.epoch).exists():
            raise Stale


def revoke_token(batch: Batch, token: Token) -> None:
    """Delete a token. Its owner, a SPOC of the same party and the admin may do so."""
    viewer, owner = batch.viewer, token.user
    manages = viewer.is_admin or (viewer.role == Role.SPOC and viewer.party_id == owner.party_id and not owner.is_staff)
    if viewer.user_id != owner.pk and not manages:
        raise Forbidden.because(say("This is another person’s account."))
    if viewer.user_id != owner.pk:
        batch.rely_on(owner)
    batch.delete(token)


def token_digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def authenticate_token(secret: str) -> Token | None:
    """Return the token with this secret if it and its user are valid now, and note that it was used."""
    with unscoped():
        token, now = next(iter(reuse(_valid_tokens).filter(digest=token_digest(secret))), None), timezone.now()
        if token and (token.used_at is None or now - token.used_at > _USE_NOTED_EVERY):
            with unless_busy():
                Token.objects.filter(pk=token.pk).update(used_at=now)
    return token


def _valid_tokens() -> QuerySet[Token]:
    return Token.objects.filter(expires_on__gte=today(), user__is_active=True).select_related("user__party")


def due_items(day: date) -> Iterator[DueItem]:
    """Yield a reminder for each token in use that expires soon, so that no program stops without warning."""
    in_use = Token.objects.filter(expires_on__gte=day, user__is_active=True, used_at__isnull=False)
    for token in in_use.select_related("user__party"):
        if (stage := stage_on(day, token.expires_on, settings.REMINDER_DAYS["other"])) is not None:
            title = say("Replace the API token “{name}”", name=token.name)
            yield DueItem(
                f"token:{token.pk}", token.expires_on, stage, [token.user.as_recipient()], title, [], url("account")
            )
