"""Renders announcements as banners at the top of a page."""

from collections.abc import Iterable

from django.utils import timezone
from django.utils.html import format_html_join
from django.utils.safestring import SafeString

from accounts.helpdesk.columns import UNAVAILABILITY
from accounts.helpdesk.models import Announcement
from common.messages import Translator
from core.scope import unscoped


def current_banners(words: Translator, signed_in: bool) -> SafeString:
    """Render the announcements that are showing now, with one query."""
    now = timezone.now()
    with unscoped():
        showing = list(Announcement.objects.filter(ends_at__gt=now, banner_from__lte=now).order_by("starts_at", "pk"))
    return as_banners((each for each in showing if signed_in or each.is_public), words)


def as_banners(announcements: Iterable[Announcement], words: Translator) -> SafeString:
    return format_html_join(
        "",
        '<p class="notice {}"><strong>{}</strong><br><span class="letter" lang="{}">{}</span></p>',
        (
            ("warning" if each.kind == UNAVAILABILITY else "", words(each.title(words)), *each.text(words.language))
            for each in announcements
        ),
    )
