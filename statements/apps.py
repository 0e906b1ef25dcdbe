from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class StatementsConfig(AppConfig):
    name = "statements"
    verbose_name = _("Cost statements")

    def ready(self) -> None:
        from parties.writing import on_change
        from statements.summaries import after_change

        on_change(after_change)
