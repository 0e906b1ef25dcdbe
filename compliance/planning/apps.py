from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class PlanningConfig(AppConfig):
    name = "compliance.planning"
    verbose_name = _("Planning")

    def ready(self) -> None:
        from compliance.planning.reminders import obligations_due
        from core.notifications import due

        due.register(obligations_due)
