from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import AuthenticationForm, PasswordChangeForm
from django.contrib.auth.views import LoginView
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from accounts import passwords, tokens
from accounts.models import Token, User
from common.text import tidy
from parties.scope import unscoped
from parties.writing import committed


class SignInForm(AuthenticationForm):
    error_messages = AuthenticationForm.error_messages | {
        "invalid_login": gettext_lazy("The e-mail address or the password is not right.")
    }


class SignInView(LoginView):
    template_name = "accounts/sign_in.html"
    form_class = SignInForm
    redirect_authenticated_user = True

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        with unscoped():
            users = User.objects.select_related("party").order_by("id")
            return super().get_context_data(**kwargs) | {
                "no_users": not users.exists(),
                "demo_users": list(users) if settings.DEMO_PASSWORD else [],
                "demo_password": settings.DEMO_PASSWORD,
            }


def _signed_in(request: HttpRequest) -> User:
    """The row itself: `request.user` is a lazy stand-in, which a batch cannot save."""
    return User.objects.select_related("party").get(pk=request.user.pk or 0)


def account(request: HttpRequest) -> HttpResponse:
    user = _signed_in(request)
    new_token = None
    if request.method == "POST":
        new_token = committed(tokens.create_token)(user, tidy(request.POST.get("name", ""))[:100] or _("API token"))
    return render(request, "accounts/account.html", {"tokens": user.tokens.order_by("-id"), "new_token": new_token})


@require_POST
def revoke_token(request: HttpRequest, pk: int) -> HttpResponse:
    committed(tokens.revoke_token)(get_object_or_404(Token, pk=pk, user=request.user))
    messages.success(request, _("The token is revoked."))
    return redirect("account")


def change_password(request: HttpRequest) -> HttpResponse:
    user = _signed_in(request)
    form = PasswordChangeForm(user, request.POST if request.method == "POST" else None)
    form.fields["new_password1"].help_text = _("At least 12 characters, and not a common password.")
    if form.is_valid():
        committed(passwords.choose_password)(user, form.cleaned_data["new_password1"])
        update_session_auth_hash(request, user)
        messages.success(request, _("Your password is changed."))
        return redirect("account")
    return render(request, "accounts/password.html", {"form": form})
