from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class MeteringConfig(AppConfig):
    name = "metering"
    verbose_name = _("Metering")

    def ready(self) -> None:
        from metering import review
        from parties.writing import on_change

        on_change(review.after_change)
