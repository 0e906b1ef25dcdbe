"""Template tags with which the pages of lower apps, which cannot import the portal, show a part of it."""

from typing import Any

from django import template
from django.utils.safestring import SafeString

from citygate.portal.glossary.links import page_link
from citygate.portal.station.header import HEADER_ROWS, header
from core.ui.cells import table
from core.ui.i18n import get_translator
from incidents.cells import BRIEF
from incidents.queries.incidents import incidents_at
from stations.models import Station

LATEST_INCIDENTS = 5

register = template.Library()


@register.simple_tag(takes_context=True)
def explain_terms(context: template.Context) -> SafeString:
    match = getattr(context.get("request"), "resolver_match", None)
    return page_link(match.view_name if match and context.get("viewer") else "", get_translator())


@register.inclusion_tag("citygate/portal/station/header.html", takes_context=True)
def station_header(context: template.Context, station: Station) -> dict[str, Any]:
    page = context["request"].resolver_match.view_name
    return header(HEADER_ROWS.rows(pk=station.pk)[0], page) | {"viewer": context["viewer"]}


@register.simple_tag
def latest_incidents(station: Station) -> SafeString:
    return table(BRIEF, incidents_at(station.pk, LATEST_INCIDENTS), get_translator())
