"""The floor for a page: a bare Django view that lists 50 rows of three columns. No middleware, no sign-in."""

from django.core.handlers.wsgi import WSGIHandler, WSGIRequest
from django.http import HttpRequest, HttpResponse
from django.template import Context, Engine
from django.test import override_settings
from django.urls import path

from stations.models import Station

_TEMPLATE = Engine().from_string(
    "<table>{% for row in rows %}<tr><td>{{ row.code }}</td><td>{{ row.name }}</td><td>{{ row.ean }}</td></tr>"
    "{% endfor %}</table>"
)


def bare_list(request: HttpRequest) -> HttpResponse:
    rows = Station._base_manager.only("code", "name", "ean").order_by("code")[:50]
    return HttpResponse(_TEMPLATE.render(Context({"rows": rows})))


urlpatterns = [path("", bare_list)]


class _Request(WSGIRequest):
    urlconf = __name__


def bare_application() -> WSGIHandler:
    with override_settings(MIDDLEWARE=[]):
        application = WSGIHandler()
    application.request_class = _Request
    return application
