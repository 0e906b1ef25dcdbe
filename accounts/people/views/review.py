"""The page on which a SPOC reviews who has access."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from accounts.people import cells
from accounts.people.queries import REVIEW_ROWS, access_fingerprint, who_has_access
from accounts.people.services import review
from accounts.people.views.users import REVOKE, managers_only
from common.dates import today
from common.messages import say
from core.parties.models import Party
from core.scope import current_viewer
from core.ui.cells import ListColumn, table
from core.ui.i18n import get_translator
from core.writing import commit

_PEOPLE = (cells.NAME, cells.EMAIL, cells.ROLE, cells.STATUS, cells.LAST_SIGN_IN, cells.FACTOR, cells.CALENDAR_LINK)
_TOKENS = (ListColumn("owner", say("User")), *cells.TOKEN, REVOKE)
_PARTIES = (
    cells.PARTY,
    ListColumn("confirmed_at", say("Confirmed at"), style="date"),
    ListColumn("due_on", say("Due"), style="date"),
)


@managers_only
def review_page(request: HttpRequest) -> HttpResponse:
    viewer, words = current_viewer(), get_translator()
    party = Party.objects.get(pk=viewer.party_id or 0)
    if request.method == "POST":
        commit(review.confirm, party, request.POST.get("seen", ""))
        messages.success(request, words(say("Confirmed for six months.")))
        return redirect("access-review")
    people, reviews = who_has_access(party.pk), REVIEW_ROWS.rows()
    tokens = [token | {"owner": row["name"], "role": row["role"]} for row in people for token in row["tokens"]]
    (own,) = (row for row in reviews if row["party"] == party.code)
    context = {
        "review": own,
        "is_due": own["due_on"] <= today(),
        "people": table(_PEOPLE, people, words),
        "tokens": table(_TOKENS, tokens, words),
        "mark": access_fingerprint(people),
        "others": table(_PARTIES, [row for row in reviews if row is not own], words),
    }
    return render(request, "accounts/people/review.html", context)
