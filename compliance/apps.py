from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ComplianceConfig(AppConfig):
    name = "compliance"
    verbose_name = _("Compliance")

    def ready(self) -> None:
        from compliance import acceptance
        from compliance.assessments import after_change, after_new_years
        from compliance.emails import report_attachment
        from compliance.importers import REGISTER_IMPORTER
        from compliance.rules.contract import SCOPE_VOLUME
        from compliance.services.controls import refuse_two_on_one_day
        from core.exchange import importers
        from core.notifications import attachments
        from core.writing import on_change
        from metering import review

        on_change(refuse_two_on_one_day)
        on_change(acceptance.after_change)
        on_change(after_change)
        review.on_new_years(after_new_years)
        review.watch_threshold(SCOPE_VOLUME)
        importers.register(REGISTER_IMPORTER)
        attachments.register("report", report_attachment)
