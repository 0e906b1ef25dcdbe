"""A small disk that only the processes of one stack see."""

import os
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest


class Disk:
    """A tmpfs in a user and mount namespace. Where the machine allows none, it is a plain folder."""

    def __init__(self, folder):
        folder.mkdir()
        self.folder, self.seen_from_here, self.prefix, self._holder = folder, folder, [], None
        script = 'mount -t tmpfs -o size=128m citygate "$0" && echo mounted && exec cat'
        command = ["unshare", "--user", "--map-root-user", "--mount", "sh", "-c", script, folder]
        try:
            self._holder = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
            )
            self._answer = self._holder.stdout.readline().strip()
        except FileNotFoundError as error:
            self._answer = str(error)
        if self._answer == "mounted":
            self.prefix = ["nsenter", f"--target={self._holder.pid}", "--user", "--mount", "--preserve-credentials"]
            self.seen_from_here = Path(f"/proc/{self._holder.pid}/root{folder}")

    @contextmanager
    def full(self, but=0):
        if not self.prefix:
            pytest.skip(f"needs a tmpfs in a user namespace: {self._answer}")
        filler, about = self.seen_from_here / "filler", os.statvfs(self.seen_from_here)
        try:
            with filler.open("wb", buffering=0) as file:
                os.posix_fallocate(file.fileno(), 0, about.f_bavail * about.f_frsize - but)
            yield
        finally:
            filler.unlink()

    def close(self):
        if self._holder:
            self._holder.communicate()
