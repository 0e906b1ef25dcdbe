"""The list of users, and one user's page."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from accounts.models import User
from accounts.people import cells
from accounts.people.models import Block
from accounts.people.permissions import may_change
from accounts.people.queries import ACCESS_ROWS, USER_FILTERS, USER_ROWS, USER_SEARCH, managed_by_viewer
from accounts.permissions import manages_users
from common.messages import say
from core.decorators import only
from core.scope import current_viewer
from core.ui.cells import action, facts, table, url
from core.ui.i18n import get_translator
from core.ui.listing import Listing

managers_only = only(manages_users)

_USERS = Listing(
    "users",
    say("Users"),
    USER_ROWS,
    (cells.NAME, cells.EMAIL, cells.MOBILE, cells.PARTY, cells.ROLE, cells.STATUS, cells.LAST_SIGN_IN),
    empty=say("There are no users yet."),
    filters=USER_FILTERS,
    search=USER_SEARCH,
)
_FACTS = (
    *(cells.EMAIL, cells.MOBILE, cells.PARTY, cells.ROLE, cells.LANGUAGE),
    *(cells.LAST_SIGN_IN, cells.FACTOR, cells.CALENDAR_LINK),
)
REVOKE = action(
    say("Revoke"),
    lambda token: url("user-token-revoke", token["id"]) if current_viewer().is_at_least(token["role"]) else None,
)


def user_or_404(pk: int) -> User:
    return get_object_or_404(User.objects.filter(managed_by_viewer(), removed_at=None).select_related("party"), pk=pk)


@managers_only
def user_list(request: HttpRequest) -> HttpResponse:
    return _USERS.respond(request, buttons=[(say("Register a user"), url("user-new"))])


@managers_only
def user_page(request: HttpRequest, pk: int) -> HttpResponse:
    person, viewer, words = user_or_404(pk), current_viewer(), get_translator()
    (row,) = ACCESS_ROWS.rows(pk=pk)
    blocks = Block.objects.filter(user=person).order_by("-pk").values(*(column.name for column in cells.BLOCK))
    context = {
        "person": person,
        "status": cells.STATUS.content(row, words),
        "expired": row["status"] == "expired",
        "details": facts(_FACTS, row, words),
        "tokens": table((*cells.TOKEN, REVOKE), [token | {"role": person.role} for token in row["tokens"]], words),
        "blocks": table(cells.BLOCK, list(blocks), words),
        "changes": may_change(viewer, person),
    }
    return render(request, "accounts/people/user.html", context)
