"""All that can be read without signing in. Nothing is kept between requests, so unmarking takes effect at once."""

from dataclasses import dataclass

from accounts.helpdesk.models import Announcement, Figures
from accounts.helpdesk.queries import desk_now, not_ended
from core.scope import unscoped
from core.ui.rows import Row


@dataclass(frozen=True, slots=True)
class Public:
    announcements: list[Announcement]
    figures: Figures | None
    help_desk: Row | None


def public_data() -> Public:
    with unscoped():
        desk = desk_now()
        announcements = list(not_ended().filter(is_public=True))
        return Public(announcements, Figures.objects.first(), desk if desk["is_public"] else None)
