from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class MeteringConfig(AppConfig):
    name = "metering"
    verbose_name = _("Metering")

    def ready(self) -> None:
        from exchange import bulk
        from metering import infeed_marks, review
        from metering.loading import METERING_IMPORTER
        from metering.services import self_linking
        from parties.writing import on_change

        on_change(review.after_change)
        on_change(infeed_marks.after_change)
        on_change(self_linking.after_change)
        bulk.register(METERING_IMPORTER)
