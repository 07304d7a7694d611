"""Builds and runs programs against an installed bsrefine, whose prefix is `BSREFINE_PREFIX`."""

import os
import shlex
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
COMPILERS = {
    ".c": ["cc", "-std=gnu99", "-D_GNU_SOURCE"],
    ".cpp": ["c++", "-std=c++17"],
    ".f90": ["gfortran"],
}
VALGRIND = [
    "valgrind",
    "-q",
    "--error-exitcode=99",
    "--leak-check=full",
    "--errors-for-leak-kinds=definite,indirect",
]


def run(*command, **options):
    done = subprocess.run(
        [str(part) for part in command], capture_output=True, check=False, **options
    )
    assert done.returncode == 0, (
        f"{command}: {done.returncode}\n{done.stdout[-2000:]!r}\n"
        + done.stderr[-4000:].decode(errors="replace")
    )
    return done


class Toolchain:
    def __init__(self, folder):
        self.folder = folder
        self.prefix = Path(os.environ["BSREFINE_PREFIX"])
        self.lib = next(self.prefix.rglob("libbsrefine.a")).parent

    def pkg_config(self, package, static=False):
        environment = {**os.environ, "PKG_CONFIG_PATH": str(self.lib / "pkgconfig")}
        flags = shlex.split(
            run(
                "pkg-config", "--cflags", "--libs", *["--static"] * static, package, env=environment
            ).stdout.decode()
        )
        if static:
            return [
                f"-l:lib{flag[2:]}.a" if flag.startswith("-lbsrefine") else flag for flag in flags
            ]
        return [*flags, f"-Wl,-rpath,{self.lib}"]

    def compile(self, source, *flags, name=None):
        """The program, and what the compiler and linker said."""
        source = ROOT / source
        program = self.folder / (name or source.stem)
        done = run(
            *COMPILERS[source.suffix],
            "-O1",
            "-g",
            "-Wall",
            "-Wextra",
            "-Werror",
            source,
            "-o",
            program,
            *flags,
            "-lm",
            cwd=self.folder,
        )
        return program, (done.stdout + done.stderr).decode()

    def build(self, source, *flags, package="bsrefine", static=False):
        return self.compile(source, *self.pkg_config(package, static), *flags)[0]


@pytest.fixture
def tools(tmp_path):
    return Toolchain(tmp_path)
