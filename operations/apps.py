from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class OperationsConfig(AppConfig):
    name = "operations"
    verbose_name = _("Operations")

    def ready(self) -> None:
        from core.notifications import due
        from core.writing import on_change
        from incidents import other_alarms
        from operations.queries.notices import undelivered
        from operations.reminders import due_items
        from operations.services.passing_on import after_change

        due.register(due_items)
        other_alarms.register(undelivered)
        on_change(after_change)  # after that of `compliance`, which settles whose each station is
