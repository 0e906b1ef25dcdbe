from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class PeopleConfig(AppConfig):
    name = "people"
    verbose_name = _("People")

    def ready(self) -> None:
        from notifications import due
        from parties.writing import on_change
        from people import requests, review

        on_change(review.start_with_first_user)
        due.register(requests.due_items)
        due.register(review.due_items)
