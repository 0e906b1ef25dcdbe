"""The product's settings in a data folder of their own. TEST_DATABASE_URL and TEST_REDIS_URL choose real servers."""

import atexit
import os
import shutil
import tempfile

_home = tempfile.mkdtemp(prefix="citygate-test-")
atexit.register(shutil.rmtree, _home, ignore_errors=True)
for _name in [name for name in os.environ if name.startswith(("CITYGATE_", "EMAIL_", "SMS_", "DATABASE_", "REDIS_"))]:
    del os.environ[_name]
if _redis := os.environ.get("TEST_REDIS_URL", ""):
    # Each of pytest's processes takes the next database, as some tests empty it.
    _server, _slash, _number = _redis.rpartition("/")
    _redis = f"{_server}/{int(_number) + int(os.environ.get('PYTEST_XDIST_WORKER', 'gw0')[2:])}"
os.environ |= {
    "CITYGATE_HOME": _home,
    "DATABASE_URL": os.environ.get("TEST_DATABASE_URL", ""),
    "REDIS_URL": _redis,
}

from citygate.settings import *  # noqa: E402, F403
from citygate.settings import DATABASES  # noqa: E402

# On SQLite a file, not memory, so that threads lock as they do in use.
_name = f"test_citygate_{os.getpid()}" if os.environ["DATABASE_URL"] else f"{_home}/test.sqlite3"
DATABASES["default"] |= {"TEST": {"NAME": _name}, "CONN_MAX_AGE": 0}
# No test outlives a power cut, so a commit need not wait for the disk.
_options = DATABASES["default"].setdefault("OPTIONS", {})
if os.environ["DATABASE_URL"]:
    _options["options"] = "-c synchronous_commit=off"
else:
    _options["init_command"] += "; PRAGMA synchronous=OFF"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # each test client would otherwise list all static files first
