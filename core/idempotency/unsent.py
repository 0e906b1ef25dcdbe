"""Keeps a form that is sent after the session has ended, and shows it again once its user has signed in.

The form's hidden key proves whose it is, so a stranger can store nothing. Nothing is sent without a new click.
"""

from collections.abc import Callable
from typing import Any
from urllib.parse import urlencode, urlsplit

from django.contrib import messages
from django.contrib.auth import get_user_model
from django.contrib.auth.views import redirect_to_login
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect, QueryDict
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme

from common.messages import say
from core.database import advisory_lock, unless_busy
from core.idempotency import digests
from core.idempotency.digests import UNSENT
from core.idempotency.models import KEPT_FOR, UnsentForm
from core.idempotency.receipts import Key
from core.idempotency.repeats import SENT_ALREADY
from core.priority import request_priority
from core.scope import unscoped
from core.ui import form_keys
from core.ui.i18n import get_translator
from core.ui.refilling import Page, printable, worth_showing

MOST_PER_USER = 10

_NOT_SENT = say("Nothing was sent or saved, and nobody was told: your sign-in ended after you opened the form.")
_SIGN_IN = say("Sign in, and you get the form back with what you typed.")
_TYPE_AGAIN = say("A form with a password is not kept. Fill it in again.")
_OF_ANOTHER = say("The form was opened under another account. Only that user can get it back.")
_GONE = say("There is no unsent form for you here. It was sent since, is more than a day old, or is another user’s.")


class UnsentFormsMiddleware:
    """Stores and restores unsent forms. It must come after every middleware that can turn a form away."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: Any) -> HttpResponse:
        request.reached_view = False
        response = self.get_response(request)
        if not _needs_sign_in(request) or "X-Preview" in request.headers:
            return response
        if request.method == "GET" and UNSENT in request.GET and request.user.is_authenticated:
            return _put_back(request, response) if request.reached_view else response
        if request.method != "POST":
            return response
        # Django admin checks the sign-in inside its views.
        if not (request.reached_view and request.user.is_authenticated):
            return _keep(request) or response if response.status_code in (302, 403) else response
        if response.status_code < 400 and (key := request.POST.get(UNSENT) or request.GET.get(UNSENT)):
            with unless_busy():
                _of(request.user.pk).filter(key=printable(key)).delete()
        return response

    def process_view(self, request: Any, *_view: Any) -> None:
        request.reached_view = True


def _needs_sign_in(request: HttpRequest) -> bool:
    if (match := request.resolver_match) is None or match.view_name == "sign-out":
        return False
    return match.namespace == "admin" or (match.namespace != "api" and getattr(match.func, "login_required", True))


def _of(user_id: int) -> QuerySet[UnsentForm]:
    with unscoped():
        return UnsentForm.objects.filter(user=user_id)


def _keep(request: HttpRequest) -> HttpResponse | None:
    owner = form_keys.owner_of(request.POST.get(form_keys.FIELD, ""))
    if owner is None or not get_user_model()._base_manager.filter(pk=owner, is_active=True).exists():
        return None
    words, key, is_anonymous = get_translator(), digests.of_form(request), not request.user.is_authenticated
    target = _page_of(request)
    if Key(owner, key).receipt():
        told = [SENT_ALREADY]
    elif any("password" in name for name in request.POST):  # a form that asks for a code asks for the password too
        told = [_NOT_SENT, _TYPE_AGAIN]
    else:
        _store(request, owner, key)
        target += ("&" if "?" in target else "?") + urlencode({UNSENT: key})
        told = [_NOT_SENT, _SIGN_IN] if is_anonymous else []
    if not is_anonymous and request.user.pk != owner:
        faults = [{"message": each} for each in (*(told[:1] or [_NOT_SENT]), _OF_ANOTHER)]
        return render(request, "refused.html", {"faults": faults}, status=403)
    if told:
        messages.warning(request, " ".join(map(words, told)))
    return redirect_to_login(target) if is_anonymous else HttpResponseRedirect(target)


def _store(request: HttpRequest, owner: int, key: str) -> None:
    typed = {printable(name): list(map(printable, values)) for name, values in digests.typed_in(request).items()}
    fields = {"action": digests.address_of(request), "typed": typed, "had_files": bool(request.FILES)}
    request_priority()  # it may be an incident report
    with transaction.atomic():
        advisory_lock(f"unsent:{owner}")
        own = _of(owner)
        own.update_or_create(user_id=owner, key=key, defaults=fields | {"at": timezone.now()})
        own.filter(pk__in=list(own.order_by("-at", "-pk").values_list("pk", flat=True)[MOST_PER_USER:])).delete()


def _page_of(request: HttpRequest) -> str:
    """Return the page that showed the form. For a button, that differs from the address that it posts to."""
    referrer = request.headers.get("Referer", "")
    if not url_has_allowed_host_and_scheme(referrer, request.get_host()):
        return digests.address_of(request)
    parts = urlsplit(referrer)
    query = QueryDict(parts.query, mutable=True)
    query.pop(UNSENT, None)
    return "/" + parts.path.lstrip("/\\") + (f"?{query.urlencode()}" if query else "")


def _put_back(request: Any, response: HttpResponse) -> HttpResponse:
    key = printable(request.GET[UNSENT])
    form = _of(request.user.pk).filter(key=key, at__gt=timezone.now() - KEPT_FOR).first()
    if form and Key(request.user.pk, key).receipt():
        form = None
    is_a_page = not response.streaming and response.content and response["Content-Type"].startswith("text/html")
    if response.status_code >= 500 or not (is_a_page or form):
        return response
    if not is_a_page:  # such as a redirect, because the step is no longer possible
        response = render(request, "core/idempotency/unsent_page.html")
    page = Page(response.content.decode(), request.get_full_path())
    if form is None:
        context: dict[str, Any] = {"gone": _GONE}
    else:
        left = page.refill(form.action, form.typed, **{UNSENT: key})
        context = {"told": _NOT_SENT, "form": form, "has_form": left is not form.typed, "left": worth_showing(left)}
    page.begin_with(render_to_string("core/idempotency/unsent.html", context).strip())
    response.content = str(page)
    return response
