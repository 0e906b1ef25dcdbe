from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from accounts import tokens
from accounts.models import Token
from accounts.views.shared import signed_in_user
from common.dates import today
from common.faults import Refused
from common.text import tidy
from core.ui.fields import add_faults, read_field
from core.writing import committed
from formats.tables.kinds import Date


class TokenForm(forms.Form):
    name = forms.CharField(label=gettext_lazy("What it is for"), max_length=100)
    expires_on = forms.CharField(
        label=gettext_lazy("Valid until"), required=False, widget=forms.DateInput({"type": "date"})
    )
    read_only = forms.BooleanField(label=gettext_lazy("Read only"), required=False)


def account(request: HttpRequest) -> HttpResponse:
    user, new_token = signed_in_user(request), None
    form = blank = TokenForm(initial={"expires_on": tokens.usual_expiry().isoformat()})
    if request.method == "POST" and (form := TokenForm(request.POST)).is_valid():
        name, expires_on = tidy(form.cleaned_data["name"]) or _("API token"), read_field(form, "expires_on", Date())
        try:
            if not form.errors:
                new_token = committed(tokens.create_token)(user, name, expires_on, form.cleaned_data["read_only"])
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
    committed(tokens.revoke_token)(get_object_or_404(Token, pk=pk, user=request.user))
    messages.success(request, _("The token is revoked."))
    return redirect("account")
