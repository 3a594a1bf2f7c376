"""The step of an install that compiles the order path. Where that fails, the install goes on without it."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

COMPILED = "venuesim/_compiled"


class CompilingHook(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = TemporaryDirectory()
        in_place = version == "editable"
        folder = Path(self.root if in_place else self._scratch.name, COMPILED)
        if self._compile(folder) and not in_place:
            build_data["force_include"][str(folder)] = COMPILED
            build_data.update(pure_python=False, infer_tag=True)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()

    def _compile(self, folder: Path) -> bool:
        if os.environ.get("VENUESIM_PURE") == "1":
            return False
        command = [sys.executable, "compiling/order_path.py", str(folder)]
        if subprocess.run(command, cwd=self.root, check=False).returncode == 0:
            return True
        shutil.rmtree(folder, ignore_errors=True)
        self.app.display_warning("venuesim could not be compiled, and will run from its source")
        return False
