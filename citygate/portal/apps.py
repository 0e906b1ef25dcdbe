from django.apps import AppConfig


class PortalConfig(AppConfig):
    name = "citygate.portal"

    def ready(self) -> None:
        from citygate.portal.audit_readers import register_all

        register_all()
