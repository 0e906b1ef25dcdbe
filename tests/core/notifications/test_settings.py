import pytest
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

from citygate import environment
from citygate.celery import app
from citygate.environment import pattern


def test_a_mail_address_gives_its_server_port_security_and_password():
    assert environment.mail_server("smtp+tls://me%40tso.example:p%2Fss@mail.example") == {
        "EMAIL_HOST": "mail.example",
        "EMAIL_PORT": 587,
        "EMAIL_HOST_USER": "me@tso.example",
        "EMAIL_HOST_PASSWORD": "p/ss",
        "EMAIL_USE_TLS": True,
        "EMAIL_USE_SSL": False,
    }


@pytest.mark.parametrize(
    ("check", "values", "named"),
    [
        (environment.mail_server, ["mail.example:25"], "EMAIL_URL"),
        (environment.mail_server, ["smtp://me:hunter2@mail.example:port"], "EMAIL_URL"),
        (environment.portal_address, ["https://tso.example/citygate"], "CITYGATE_URL"),
        (environment.gateway, ["file:///sms", ""], "SMS_URL"),
        (environment.gateway, ["https://sms.example", "To={to}"], "{text}"),
        (pattern, ["SMS_SUCCESS", "(0"], "SMS_SUCCESS"),
        (pattern, ["SMS_SUCCESS", "OK|"], "SMS_SUCCESS"),
        (environment.sender, ["nobody", "tso.example"], "EMAIL_FROM"),
        (environment.positive, ["MINUTES", "0"], "MINUTES"),
        (environment.days, ["STAGES", "30;7"], "STAGES"),
    ],
)
def test_a_bad_setting_is_refused_by_name_and_without_its_password(check, values, named):
    with pytest.raises(ImproperlyConfigured) as refusal:
        check(*values)
    assert named in str(refusal.value) and "hunter2" not in str(refusal.value)


def test_every_task_has_a_queue_and_a_schedule():
    app.loader.import_default_modules()
    assert {name for name in app.tasks if not name.startswith("celery.")} == set(settings.CELERY_BEAT_SCHEDULE)
