"""Puts the compiled translations in the wheel."""

import runpy
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CompileTranslations(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        compile_catalogue = runpy.run_path(str(root / "common" / "resources.py"))["compile_catalogue"]
        self._folder = TemporaryDirectory()
        for source in root.glob("citygate/locale/*/LC_MESSAGES/django.po"):
            target = Path(self._folder.name, f"{source.parts[-3]}.mo")
            target.write_bytes(compile_catalogue(source))
            build_data["force_include"][str(target)] = source.relative_to(root).with_suffix(".mo").as_posix()

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._folder.cleanup()
