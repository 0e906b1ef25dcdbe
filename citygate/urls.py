from django.contrib import admin
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, URLResolver, include, path
from django.utils.translation import gettext_lazy as _
from django.views.generic import RedirectView
from django.views.i18n import set_language

from citygate.portal.themes import set_theme
from citygate.routing import nested

admin.site.site_header = admin.site.site_title = "citygate"
admin.site.index_title = _("Administration")

handler500 = "core.ui.errors.server_error"


def admin_gate(request: HttpRequest) -> HttpResponse:
    """Replace Django admin's own sign-in page, so that the portal's is the only one."""
    if not request.user.is_staff:
        raise PermissionDenied
    return redirect("admin:index")


_PAGES: list[URLPattern | URLResolver] = [
    path("", include("citygate.portal.search.urls")),
    path("", include("citygate.portal.urls")),
    path("", include("citygate.portal.map.urls")),
    path("", include("compliance.corrections.urls")),
    path("", include("compliance.documents.urls")),
    path("", include("compliance.instruments.urls")),
    path("", include("compliance.mappings.urls")),
    path("", include("compliance.stock.urls")),
    path("", include("market.urls")),
    path("", include("market.masterdata.urls")),
    path("", include("market.allocation.urls")),
    path("", include("market.toe.urls")),
    path("", include("market.reconciliation.urls")),
    path("", include("accounts.people.urls")),
    path("", include("compliance.proposals.urls")),
    path("", include("compliance.agreements.urls")),
    path("", include("accounts.helpdesk.urls")),
    path("", include("compliance.planning.urls")),
    path("", include("compliance.field.urls")),
    path("", include("operations.urls")),
    path("", include("incidents.urls")),
    path("", include("contacts.urls")),
    path("", include("core.notifications.urls")),
    path("", include("compliance.statements.urls")),
    path("", include("compliance.energy.urls")),
    path("", include("compliance.urls")),
    path("", include("metering.urls")),
    path("", include("stations.urls")),
    path("", include("accounts.urls")),
    path("", include("core.exchange.urls")),
    path("language/", login_not_required(set_language), name="language"),
    path("theme/", set_theme, name="theme"),
    path("favicon.ico", login_not_required(RedirectView.as_view(url="/static/icon.svg")), name="favicon"),
]

urlpatterns = [
    path("api/v1/", include("citygate.api")),
    *nested(_PAGES),
    path("admin/login/", admin_gate, name="admin-gate"),
    path("admin/password_change/", RedirectView.as_view(pattern_name="password"), name="admin-password"),
    path("admin/", admin.site.urls),
]
