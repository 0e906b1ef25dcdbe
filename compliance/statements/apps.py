from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class StatementsConfig(AppConfig):
    name = "compliance.statements"
    verbose_name = _("Cost statements")

    def ready(self) -> None:
        from compliance.statements.emails import statement_attachment
        from compliance.statements.summaries import after_change
        from core.notifications import attachments
        from core.writing import on_change

        on_change(after_change)
        attachments.register("statement", statement_attachment)
