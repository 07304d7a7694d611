"""The ABI only grows: everything in `abi/baseline.txt` is still there, unchanged.

To record additions, run with `BLESS=1`. It never drops a line.
"""

import os
import re

import pytest
from conftest import ROOT, run

BASELINE = ROOT / "abi/baseline.txt"


def exported(library):
    return {
        line.split()[-1]
        for line in run("nm", "-D", "--defined-only", library).stdout.decode().splitlines()
    }


def describe(header, folder):
    """One line for each function, type, field and constant, as the compiler sees it."""
    (folder / "abi.h").write_text(header)
    text = re.sub(r"/\*.*?\*/", "", header, flags=re.S)
    prints = [
        f'printf("constant {name} = %ld\\n", (long){name});'
        for name in re.findall(r"#define (BS_\w+) \d", text)
    ]
    for name, body in re.findall(r"typedef struct (\w+) \{(.*?)\}", text, flags=re.S):
        prints.append(f'printf("struct {name}: %zu bytes\\n", sizeof({name}));')
        for kind, field in re.findall(r"\s*([^;]*?)(\w+);", body):
            prints.append(
                f'printf("field {name}.{field}: {kind.strip()} at %zu\\n", '
                f"offsetof({name}, {field}));"
            )
    (folder / "abi.c").write_text(
        '#include "abi.h"\n#include <stdio.h>\nint main(void) {' + "\n".join(prints) + "}\n"
    )
    run("gcc", "abi.c", "-o", "abi", "-aux-info", "abi.txt", cwd=folder)
    functions = re.findall(r"abi\.h:\d+:NC \*/ extern (.*);", (folder / "abi.txt").read_text())
    types = re.findall(r"^typedef [^{\n]*;$", text, flags=re.M)
    return {
        *run(folder / "abi").stdout.decode().splitlines(),
        *(f"function {line}" for line in functions),
        *types,
    }


def test_nothing_is_changed_or_removed(tools):
    found = describe((tools.prefix / "include/bsrefine.h").read_text(), tools.folder)
    for layer in ("", "_sisl", "_fitpack", "_fitpack_single"):
        library = f"libbsrefine{layer}.so.1"
        assert f"soname: [{library}]" in run("readelf", "-d", tools.lib / library).stdout.decode()
        found |= {f"symbol {library} {name}" for name in exported(tools.lib / library)}
    promised = set(BASELINE.read_text().splitlines())
    assert not promised - found
    if "BLESS" in os.environ:
        BASELINE.write_text("".join(f"{line}\n" for line in sorted(found)))
    else:
        assert not found - promised, "record the additions with BLESS=1"


def test_the_baseline_holds_every_line_that_it_ever_held():
    history = run("git", "log", "--format=", "--patch", "--", BASELINE, cwd=ROOT).stdout.decode()
    ever_held = set(re.findall(r"^\+(\w.*)$", history, flags=re.M))
    assert ever_held
    assert not ever_held - set(BASELINE.read_text().splitlines())


def test_the_library_exports_the_header_and_nothing_else(tools):
    declared = set(re.findall(r"\b(bs_\w+)\(", (ROOT / "include/bsrefine.h").read_text()))
    assert exported(tools.lib / "libbsrefine.so") == declared


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("#define BS_ERR_DOMAIN 7", "#define BS_ERR_DOMAIN 70"),
        ("uint32_t flags;", "uint64_t flags;"),
        ("size_t dim;", "size_t extra; size_t dim;"),
        ("double knot,", "float knot,"),
        ("bs_curve_clone(", "bs_curve_copy("),
        ("typedef int32_t bs_status;", "typedef int64_t bs_status;"),
    ],
)
def test_a_break_is_seen(tmp_path, old, new):
    header = (ROOT / "include/bsrefine.h").read_text()
    promised = {line for line in BASELINE.read_text().splitlines() if not line.startswith("symbol")}
    assert not promised - describe(header + "\nint bs_added(void);", tmp_path)
    assert promised - describe(header.replace(old, new, 1), tmp_path)
