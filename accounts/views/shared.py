from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.limits import WRONG_PASSWORDS
from accounts.models import User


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
        if WRONG_PASSWORDS.wait(self.user.pk):
            raise forms.ValidationError(_("Too many wrong passwords. Wait ten minutes."))
        if not self.user.check_password(self.cleaned_data["old_password"]):
            WRONG_PASSWORDS.count(self.user.pk)
            raise forms.ValidationError(_("This password is not right."))
        return ""
