"""Builds the shared library with cargo, and puts it in the wheel."""

import json
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CargoHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        workspace = root / "rust" if (root / "rust").is_dir() else root.parent
        command = "cargo rustc --release --locked --package bsrefine --lib --crate-type cdylib"
        output = subprocess.check_output(
            [*command.split(), "--message-format=json-render-diagnostics"], cwd=workspace
        )
        messages = map(json.loads, output.splitlines())
        built = [m for m in messages if m.get("target", {}).get("crate_types") == ["cdylib"]]
        library = next(
            Path(name)
            for name in built[-1]["filenames"]
            if name.endswith((".so", ".dylib", ".dll"))
        )
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data.update(tag=f"py3-none-{platform}", pure_python=False)
        build_data["force_include"][str(library)] = f"bsrefine/{library.name}"
        build_data["force_include"][str(workspace / "LICENSE")] = "bsrefine/LICENSE"
