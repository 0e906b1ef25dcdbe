from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ReportConfig(AppConfig):
    name = "citygate.portal.report"
    verbose_name = _("Management report")
