"""Answers a repeated POST with the first one's response, without carrying it out again."""

import json
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from django.contrib import messages
from django.db import DatabaseError, connection
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect, JsonResponse

from common.messages import Message, say
from core.idempotency import digests
from core.idempotency.models import Receipt
from core.idempotency.receipts import Key, Repeated
from core.priority import last_priority_request, request_priority
from core.ui import form_keys
from core.ui.first_write import FirstWrite
from core.ui.i18n import get_translator

HEADER = "Idempotency-Key"
# These routes handle their own keys. An incident's key belongs to its party, and never expires.
_WITH_OWN_KEYS = ("api:incidents-list",)

SENT_ALREADY = say("This form was sent already. Nothing was done a second time.")
_SHOWN_ONCE = say("What it showed then is not kept.")
_OTHER_CONTENT = say("This key was used for another request. Use a new key.")
_UNANSWERED = say("This request came in before, and its answer is not known yet. Nothing was done a second time.")
_ERASED = say("This was done already. Its answer is no longer kept.")


class RepeatsMiddleware:
    """Detects repeats. It must be the last middleware, so that only a view's writes store a receipt."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: Any) -> HttpResponse:
        if request.method != "POST":
            return self.get_response(request)
        request.attempt = attempt = (_Call if request.path.startswith("/api/") else _Form)(request)
        with connection.execute_wrapper(attempt.first_write):
            response = self.get_response(request)
        return attempt.conclude(response)

    def process_view(self, request: Any, *_view: Any) -> HttpResponse | None:
        is_form = request.method == "POST" and isinstance(request.attempt, _Form)
        if is_form and request.user.is_authenticated and request.POST.get(form_keys.FIELD):
            if "X-Preview" in request.headers:
                return None
            try:
                request.attempt.begin(Key(request.user.pk, digests.of_form(request)))
            except Repeated as repeated:
                return self.process_exception(request, repeated)
        return None

    def process_exception(self, request: Any, exception: Exception) -> HttpResponse | None:
        """Catch `Repeated`. `conclude` then replaces this placeholder response."""
        if not isinstance(exception, Repeated):
            return None
        request.attempt.is_repeat = True
        return HttpResponse(status=409)


def begin_call(request: Any, **_signal: Any) -> None:
    """Start watching an API call. This runs from a signal, because DRF authenticates inside the view."""
    given, route = request.headers.get(HEADER, "").strip(), request.resolver_match
    if request.method == "POST" and given and route and route.view_name not in _WITH_OWN_KEYS:
        content = digests.digest(given, request.path, request.query_params, request.data)
        request.attempt.begin(Key(request.user.pk or 0, digests.digest(given), content))


class _Attempt:
    def __init__(self, request: HttpRequest) -> None:
        self.request, self.first_write, self.is_repeat = request, FirstWrite(), False
        self._key: Key | None = None
        self._earlier: Receipt | None = None
        self._asked = last_priority_request()

    def begin(self, key: Key) -> None:
        self._key, self._earlier = key, key.awaited_receipt()
        if self._earlier:
            raise Repeated
        self.first_write.precede_with(key.use)

    def conclude(self, response: HttpResponse) -> HttpResponse:
        if (key := self._key) is None:
            return response
        if self.first_write.stands:
            self._keep(key, response)
        elif response.status_code < 500:
            # A refusal can also be caused by an equal request that came just before this one.
            if (earlier := self._earlier or key.awaited_receipt()) or self.is_repeat:
                return self.repeat(key, earlier)
            if self.counts_without_a_write(response):
                with suppress(Repeated, DatabaseError):
                    key.use()
                    self._keep(key, response)
        return response

    def _keep(self, key: Key, response: HttpResponse) -> None:
        if last_priority_request() != self._asked:  # an incident report must not wait for an import here either
            request_priority()
        if response.status_code >= 500:  # something was written, so the key stays used
            return
        if response.status_code >= 400:  # only the refusal was stored, such as a file's report
            key.give_back()
        else:
            key.note_answer(response.status_code, *self.answer_in(response))

    def counts_without_a_write(self, response: HttpResponse) -> bool:
        raise NotImplementedError

    def answer_in(self, response: HttpResponse) -> tuple[dict[str, Any], dict[str, Any]]:
        """Return the `answer` and `identity` to store in the receipt."""
        raise NotImplementedError

    def repeat(self, key: Key, earlier: Receipt | None) -> HttpResponse:
        raise NotImplementedError


class _Call(_Attempt):
    def counts_without_a_write(self, response: HttpResponse) -> bool:
        """Say whether a request that wrote nothing gets a receipt. Repeated later, it might change something."""
        return response.status_code < 300

    def answer_in(self, response: HttpResponse) -> tuple[dict[str, Any], dict[str, Any]]:
        data = getattr(response, "data", None)
        identity = {name: data[name] for name in ("id", "code") if isinstance(data, dict) and name in data}
        headers = {name: response[name] for name in ("Content-Type", "ETag") if name in response}
        headers["Content-Language"] = get_translator().language
        return {"body": response.content.decode(), "headers": headers}, identity

    def repeat(self, key: Key, earlier: Receipt | None) -> HttpResponse:
        if earlier and earlier.content != key.content:
            return JsonResponse(_detail(_OTHER_CONTENT), status=409)
        if earlier is None or earlier.status is None:
            return JsonResponse(_detail(_UNANSWERED), status=409, headers={"Retry-After": "10"})
        replayed = {"Idempotent-Replayed": "true"}
        if earlier.status == 204:
            return HttpResponse(status=204, headers=replayed)
        if not earlier.answer:
            return JsonResponse(earlier.identity | _detail(_ERASED), status=earlier.status, headers=replayed)
        answer = json.loads(earlier.answer)
        return HttpResponse(answer["body"], status=earlier.status, headers=answer["headers"] | replayed)


class _Form(_Attempt):
    def counts_without_a_write(self, response: HttpResponse) -> bool:
        """Say no for a form: a page can also refuse with a redirect."""
        return False

    def answer_in(self, response: HttpResponse) -> tuple[dict[str, Any], dict[str, Any]]:
        """Store a redirect and its messages. Never store a page: it can show a token or recovery codes."""
        if "Location" not in response:
            return {"location": digests.address_of(self.request), "messages": [], "was_a_page": True}, {}
        # After a double click the browser drops the first answer, and its warnings with it.
        said = [(each.level, str(each)) for each in messages.get_messages(self.request)]
        for level, text in said:
            messages.add_message(self.request, level, text)
        return {"location": response["Location"], "messages": said}, {"path": response["Location"].partition("?")[0]}

    def repeat(self, key: Key, earlier: Receipt | None) -> HttpResponse:
        list(messages.get_messages(self.request))  # drops what the view said of a write that did not happen
        words, answer = get_translator(), json.loads(earlier.answer or "{}") if earlier else {}
        if earlier is None or earlier.status is None:
            messages.warning(self.request, words(_UNANSWERED))
        else:
            for level, text in answer.get("messages", ()):
                messages.add_message(self.request, level, text)
            told = (SENT_ALREADY, _SHOWN_ONCE) if answer.get("was_a_page") else (SENT_ALREADY,)
            messages.info(self.request, " ".join(map(words, told)))
        return HttpResponseRedirect(answer.get("location") or (earlier.identity if earlier else {}).get("path", "/"))


def _detail(message: Message) -> dict[str, str]:
    return {"detail": get_translator()(message)}
