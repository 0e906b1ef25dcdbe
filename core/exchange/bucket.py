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
    """Fails as a disk does, with an OSError, and soon: a person is waiting, and perhaps a transaction."""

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
        # With a profile or a token from the environment, the keys in the settings would not count.
        super().__init__(client_config=config, session_profile=None, security_token=None, **options)

    def _open(self, name: str, mode: str = "rb") -> Any:
        with _as_os_error():
            file = super()._open(name, mode)
            file.seek(0)  # which fetches it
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
