"""Hatch's hook for a source archive: it has no git, which DVC must be told."""

import shutil
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class WithoutGit(BuildHookInterface):
    """Packs a copy of the settings, because Hatch would leave out the file that it renames."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._folder = tempfile.TemporaryDirectory()
        settings = Path(self.root, "lib/storagelab/pipeline/dvc_config_without_git")
        build_data["force_include"][str(shutil.copy(settings, self._folder.name))] = ".dvc/config"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._folder.cleanup()
