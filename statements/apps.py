from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class StatementsConfig(AppConfig):
    name = "statements"
    verbose_name = _("Cost statements")

    def ready(self) -> None:
        from notifications import enclosures
        from parties.writing import on_change
        from statements.letters import enclose_statement
        from statements.summaries import after_change

        on_change(after_change)
        enclosures.register("statement", enclose_statement)
