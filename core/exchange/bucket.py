"""S3-compatible storage. It needs the `s3` extra, and is imported only if CITYGATE_S3_URL is set."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError
from django.core.files import File
from s3transfer.exceptions import RetriesExceededError
from storages.backends.s3 import S3Storage


class Bucket(S3Storage):  # type: ignore[misc]
    """An S3 storage that raises OSError, as a disk does.

    Its time-outs are short, because a person is waiting and a transaction may be open.
    """

    def __init__(self, **options: Any) -> None:
        config = Config(
            s3={"addressing_style": "path"},
            connect_timeout=3,
            read_timeout=15,
            retries={"mode": "standard", "total_max_attempts": 2},
            # Many other makers' servers refuse Amazon's newer checksums. Each read is checked against its hash.
            request_checksum_calculation="when_required",
            response_checksum_validation="when_required",
        )
        # A profile or a token from the environment would override the keys in the settings.
        super().__init__(client_config=config, session_profile=None, security_token=None, **options)

    def _open(self, name: str, mode: str = "rb") -> Any:
        with _as_os_error():
            file = super()._open(name, mode)
            # Seeking downloads the file, so that a failure is raised here.
            file.seek(0)
        return file

    def _save(self, name: str, content: File) -> Any:
        with _as_os_error():
            return super()._save(name, content)

    def delete(self, name: str) -> None:
        with _as_os_error():
            super().delete(name)

    def listdir(self, name: str) -> Any:
        with _as_os_error():
            return super().listdir(name)

    def get_modified_time(self, name: str) -> Any:
        with _as_os_error():
            return super().get_modified_time(name)


@contextmanager
def _as_os_error() -> Iterator[None]:
    try:
        yield
    except (BotoCoreError, ClientError, RetriesExceededError) as error:
        raise OSError(str(error)) from error
