"""The data folder, and the secret key in it."""

import os
import secrets
from pathlib import Path

from filelock import FileLock

from common.files import atomic_write


def data_folder() -> Path:
    shared = Path(os.environ.get("XDG_DATA_HOME") or "~/.local/share")
    folder = Path(os.environ.get("CITYGATE_HOME") or shared / "citygate").expanduser().resolve()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def secret_key(folder: Path) -> str:
    """Return the secret key, which is generated on first use. Processes that start together get the same one."""
    path = folder / "secret-key"
    if not path.exists():
        with FileLock(folder / "secret-key.lock"):
            if not path.exists():
                with atomic_write(path, 0o600) as file:
                    file.write(secrets.token_urlsafe(64).encode())
    return path.read_text().strip()
