"""Every setting that an installation may change is an environment variable; docs/reference/settings.md lists them."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import environ

from citygate import environment, hooks, logs, secret_settings
from citygate.home import data_folder, secret_key
from common import messages, resources

env = environ.Env()
_secrets = secret_settings.read()

HOME = data_folder()
SECRET_KEY = _secrets["CITYGATE_SECRET_KEY"] or secret_key(HOME)
METRICS_TOKEN = _secrets["CITYGATE_METRICS_TOKEN"]
DEBUG = env.bool("CITYGATE_DEBUG", False)
# `serve` puts its own address here if none is given.
_portal = environment.portal_address(env.str("CITYGATE_URL", "") or "http://127.0.0.1:8000")
PUBLIC_URL = _portal.geturl()
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", _portal.hostname, *env.list("CITYGATE_HOSTS", default=[])]
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
# Set by `citygate demo` alone, in its own process: no variable can turn a real installation into a demo.
DEMO_PASSWORD = ""
DEMO_USERS: list[int] = []

# An https address says that a proxy ends TLS, and that it alone can reach the portal.
BEHIND_TLS = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = _portal.scheme == "https"
if BEHIND_TLS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    SECURE_REDIRECT_EXEMPT = [r"^(healthz|metrics)/?$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60
# The browsers' preload list is for the owner of a whole domain to join.
SILENCED_SYSTEM_CHECKS = ["security.W021"]
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        **{name: ["'none'"] for name in ("default-src", "base-uri", "frame-ancestors")},
        **{name: ["'self'"] for name in ("script-src", "style-src", "connect-src", "form-action")},
        **{name: ["'self'"] for name in ("worker-src", "manifest-src")},
        "img-src": ["'self'", "data:", "blob:"],
    }
}

INSTALLED_APPS = [
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "core.parties",
    "core.exchange",
    "core.notifications",
    "accounts.helpdesk",
    "accounts",
    "contacts",
    "stations",
    "metering",
    "incidents",
    "compliance",
    "compliance.statements",
    "compliance.energy",
    "operations",
    "compliance.planning",
    "compliance.field",
    "compliance.agreements",
    "compliance.proposals",
    "accounts.people",
    "market",
    "market.masterdata",
    "market.allocation",
    "market.toe",
    "market.reconciliation",
    "citygate.portal",
    "citygate.portal.report",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "citygate.metrics.middleware",
    "citygate.health.health_middleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "compliance.assessments.middleware.up_to_date_middleware",
    "accounts.middleware.viewer_middleware",
    "core.reuse.reuse_middleware",
    "accounts.middleware.PasswordAndTermsMiddleware",
    "market.switches.SwitchedOffMiddleware",
    "core.audit.downloads.download_middleware",
    "core.ui.errors.RefusalMiddleware",
    "core.idempotency.unsent.UnsentFormsMiddleware",
    "core.idempotency.repeats.RepeatsMiddleware",
]
HOOKS = hooks.HOOKS
ROOT_URLCONF = "citygate.urls"
WSGI_APPLICATION = "citygate.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [resources.TEMPLATES],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.i18n", "core.ui.templatetags.ui", "citygate.portal.tags"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "citygate.portal.context_processors.context",
            ],
        },
    }
]

if database_url := _secrets["DATABASE_URL"]:
    DATABASES = {"default": env.db_url_config(database_url)}
else:
    DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": str(HOME / "citygate.sqlite3")}}
if DATABASES["default"].get("ENGINE") == "django.db.backends.sqlite3":
    # Without IMMEDIATE, a transaction that reads and then writes fails at once if another wrote in between.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA cache_size=-8000",
    }
if DATABASES["default"].get("ENGINE") == "django.db.backends.postgresql":
    # A server that vanishes without a word is given up in a minute, rather than in the hours that TCP takes.
    _timeouts = {"connect_timeout": 5, "keepalives_idle": 30, "keepalives_interval": 10, "tcp_user_timeout": 60_000}
    DATABASES["default"]["OPTIONS"] = _timeouts | DATABASES["default"].get("OPTIONS", {})
    DATABASES["default"]["PASSWORD"] = _secrets["DATABASE_PASSWORD"] or DATABASES["default"]["PASSWORD"]
DATABASES["default"] |= {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

MEDIA_ROOT = HOME / "files"
STORAGES = {
    "default": {"BACKEND": "django.core.files.storage.FileSystemStorage", "OPTIONS": {"allow_overwrite": True}},
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
if _bucket := env.str("CITYGATE_S3_URL", ""):
    _keys = _secrets["CITYGATE_S3_ACCESS_KEY"], _secrets["CITYGATE_S3_SECRET_KEY"]
    _options = environment.bucket(_bucket, env.str("CITYGATE_S3_REGION", ""), *_keys)
    STORAGES["default"] = {"BACKEND": "core.exchange.bucket.Bucket", "OPTIONS": _options}
STATIC_URL = "/static/"
STATICFILES_DIRS = [resources.STATIC]
WHITENOISE_USE_FINDERS = True

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["accounts.authentication.EmailBackend"]
PASSWORD_HASHERS = ["django.contrib.auth.hashers.Argon2PasswordHasher"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign-in"
# The mapping page has up to eight fields for each of a file's 500 columns.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5_000
SESSION_COOKIE_AGE = 12 * 60 * 60

LANGUAGE_CODE = "en"
LANGUAGES = list(messages.LANGUAGES.items())
LANGUAGE_COOKIE_AGE = 365 * 24 * 60 * 60
LOCALE_PATHS = [resources.locale_folder()]
TIME_ZONE = "Europe/Brussels"

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["accounts.authentication.BearerAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["accounts.authentication.ReadersOnlyRead"],
    "DEFAULT_THROTTLE_CLASSES": ["accounts.throttling.ApiThrottle"],
    "DEFAULT_PARSER_CLASSES": ["core.rest.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PAGINATION_CLASS": "core.rest.Pagination",
    "PAGE_SIZE": 50,
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "core.rest.handle_exception",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "citygate",
    "DESCRIPTION": "Receiving stations, their meters, and when each is due. Another party's object is a 404.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    # Without the default hook, choices stay with their field instead of becoming components whose names collide.
    "POSTPROCESSING_HOOKS": [],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
}


def _setting(name: str, check: Callable[[str, str], Any], default: str) -> Any:
    return check(name, env.str(name, "") or default)


SEND_TIMEOUT = EMAIL_TIMEOUT = _setting("CITYGATE_SEND_TIMEOUT", environment.positive, "10")
EMAIL_URL = _secrets["EMAIL_URL"]
vars().update(environment.mail_server(EMAIL_URL))
DEFAULT_FROM_EMAIL = environment.sender(env.str("EMAIL_FROM", ""), _portal.hostname or "")
SMS_BODY = _secrets["SMS_BODY"].strip()
SMS_URL = environment.gateway(_secrets["SMS_URL"], SMS_BODY)
SMS_AUTHORIZATION = _secrets["SMS_AUTHORIZATION"].strip()
SMS_SUCCESS = _setting("SMS_SUCCESS", environment.pattern, "")
SMS_BAD_NUMBER = _setting("SMS_BAD_NUMBER", environment.pattern, "")
OUTBOX_FOLDER = HOME / "outbox"
PARTY_FOLDERS = Path(env.str("CITYGATE_FOLDERS", "") or HOME / "parties").expanduser().absolute()
SETTLE_SECONDS = _setting("CITYGATE_SETTLE_SECONDS", environment.positive, "15")
# The lease must outlast a register load, which locks SQLite and so holds up the lease's renewal.
FILE_LEASE_SECONDS = _setting("CITYGATE_LEASE_SECONDS", environment.positive, "45")
ESCALATION_MINUTES = _setting("CITYGATE_ESCALATION_MINUTES", environment.positive, "15")
API_REQUESTS_PER_MINUTE = 60 * _setting("CITYGATE_API_RATE", environment.positive, "100")
REMINDER_DAYS = {
    "control": _setting("CITYGATE_REMIND_CONTROL", environment.days, "365,180,90,30,7"),
    "series_check": _setting("CITYGATE_REMIND_SERIES_CHECK", environment.days, "60,30,7"),
    "corrective": _setting("CITYGATE_REMIND_CORRECTIVE", environment.days, "30,7"),
    "other": _setting("CITYGATE_REMIND_OTHER", environment.days, "60,30,7"),
}
PLANNING = environment.planning(env.ENVIRON)
MAP_TILES = environment.tile_server(
    env.str("CITYGATE_MAP_TILES", ""), env.str("CITYGATE_MAP_ATTRIBUTION", ""), _portal.scheme
)

REDIS_URL = environment.broker(_secrets["REDIS_URL"])
# Per queue, each recurring task with its interval in seconds. Without Redis nothing wakes a worker, so it looks often.
QUEUES: dict[str, dict[str, float]] = {
    "delivery": {"deliver_messages": 2 if REDIS_URL else 0.4, "escalate_incidents": 5, "beat_for_delivery": 10},
    "jobs": {
        "seal_audit_entries": 5,
        "beat_for_jobs": 10,
        "collect_files": 5,
        "load_waiting_files": 1,
        "solve_waiting_runs": 1,
        "review_metering": 5,
        "fill_outbox_folders": 2,
        "advance_allocation_months": 60,
        "compare_allocated_infeeds": 60,
        "renew_lapsed_standings": 60,
        "pass_on_notices": 60,
        "send_daily_reminders": 60,
        "send_monthly_reports": 600,
        "wipe_expired_secrets": 60,
        "forget_failed_sign_ins": 600,
        "delete_expired_requests": 600,
        "delete_expired_toe": 600,
        "clear_discarded_files": 600,
        "clear_old_runs": 600,
    },
}
CELERY_BROKER_URL = REDIS_URL or "memory://localhost"
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {"socket_connect_timeout": 5, "socket_timeout": 10, "socket_keepalive": True}
    if REDIS_URL
    else {"polling_interval": 0.1}
)
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_DEFAULT_QUEUE = "jobs"
CELERY_TASK_ROUTES = {name: {"queue": queue} for queue, tasks in QUEUES.items() for name in tasks}
# A task that is overtaken by its successor is dropped, so that no backlog can keep another task from its turn.
CELERY_BEAT_SCHEDULE = {
    name: {"task": name, "schedule": seconds, "options": {"expires": max(2 * seconds, 1)}}
    for tasks in QUEUES.values()
    for name, seconds in tasks.items()
}
# Intervals are real time. In Belgian time, the scheduler would stand still for an hour in October.
CELERY_TIMEZONE = "UTC"
CELERY_WORKER_HIJACK_ROOT_LOGGER = False

LOGGING = logs.configuration(env.str("CITYGATE_LOG_FORMAT", ""), env.str("CITYGATE_LOG_LEVEL", ""))
