"""The page "My account", with the user's own API tokens."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.forms import TokenForm
from accounts.models import Token
from accounts.queries import signed_in_user
from accounts.services import tokens
from common.dates import today
from common.faults import Refused
from common.text import tidy
from core.ui.fields import add_faults, read_field
from core.writing import commit
from formats.tables.kinds import Date


def account(request: HttpRequest) -> HttpResponse:
    user, new_token = signed_in_user(request), None
    form = blank = TokenForm(initial={"expires_on": tokens.default_expiry().isoformat()})
    if request.method == "POST" and (form := TokenForm(request.POST)).is_valid():
        name, expires_on = tidy(form.cleaned_data["name"]) or _("API token"), read_field(form, "expires_on", Date())
        try:
            if not form.errors:
                new_token = commit(tokens.create_token, user, name, expires_on, form.cleaned_data["read_only"]).row
                form = blank
        except Refused as refusal:
            add_faults(form, refusal)
    context: dict[str, Any] = {
        "tokens": user.tokens.order_by("-id"),
        "new_token": new_token,
        "form": form,
        "today": today(),
    }
    context["recovery_codes"] = user.recovery_codes.count()
    return render(request, "accounts/account.html", context, status=400 if form.errors else 200)


@require_POST
def revoke_token(request: HttpRequest, pk: int) -> HttpResponse:
    commit(tokens.revoke_token, get_object_or_404(Token, pk=pk, user=request.user))
    messages.success(request, _("The token is revoked."))
    return redirect("account")
