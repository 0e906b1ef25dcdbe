from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class PeopleConfig(AppConfig):
    name = "accounts.people"
    verbose_name = _("People")

    def ready(self) -> None:
        from accounts.people import requests, review
        from core.notifications import due
        from core.writing import on_change

        on_change(review.start_with_first_user)
        due.register(requests.due_items)
        due.register(review.due_items)
