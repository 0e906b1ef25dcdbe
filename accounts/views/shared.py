from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts import attempts
from accounts.lockout import Origin
from accounts.models import User
from core.scope import unscoped


def signed_in_user(request: HttpRequest) -> User:
    """The row itself: `request.user` is a lazy stand-in, which a batch cannot save."""
    return User.objects.select_related("party").get(pk=request.user.pk or 0)


class OwnPasswordForm(forms.Form):
    """An open page is not enough to change how its user signs in."""

    old_password = forms.CharField(
        label=gettext_lazy("Your present password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )
    user: User

    def clean_old_password(self) -> str:
        origin = Origin.of(self.user.email, f"signed in:{self.user.pk}", is_known=True)
        try:
            with unscoped():
                attempts.require_open(origin)
                right = self.user.check_password(self.cleaned_data["old_password"])
                with attempts.in_turn(origin):
                    if not right:
                        origin.count()
        except attempts.HeldBack:
            raise forms.ValidationError(_("Too many wrong passwords. Wait ten minutes.")) from None
        if not right:
            raise forms.ValidationError(_("This password is not right."))
        return ""
