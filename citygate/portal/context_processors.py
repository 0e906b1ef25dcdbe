"""The template context of every page: the navigation, the banners, the language and the theme."""

from functools import partial
from typing import Any

from django.conf import settings
from django.http import HttpRequest

from accounts.helpdesk.banners import current_banners
from accounts.models import User
from citygate.portal.navigation.menu import navigation
from citygate.portal.navigation.tree import Audience
from citygate.portal.themes import theme_of
from common.messages import LANGUAGES
from core.ui.i18n import get_translator
from market.switches import switched_on

# Banners show only where people start or spend all day, which spares the other pages a query.
_WITH_BANNERS = ("sign-in", "dashboard", "incident-board")


def context(request: HttpRequest) -> dict[str, Any]:
    words = get_translator()
    shared = {
        "demo": bool(settings.DEMO_PASSWORD),
        "language": words.language,
        "languages": LANGUAGES.items(),
        "theme": theme_of(request),
    }
    user, match = getattr(request, "user", None), request.resolver_match
    if match and match.view_name in _WITH_BANNERS:
        shared["banners"] = partial(current_banners, words, signed_in=isinstance(user, User))
    if not isinstance(user, User):
        return shared
    viewer = user.viewer()
    audience, route = Audience.of(viewer, switched_on()), match.route if match else None
    return shared | {"viewer": viewer, "navigation": navigation(words, audience, route, request.GET.dict())}
