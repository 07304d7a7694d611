"""The build files that CMake writes for toolchains that are not here. Nothing is compiled."""

from conftest import ROOT, run


def configure(folder, system, *options, pointer_bytes=8, **settings):
    settings = {
        "CMAKE_SYSTEM_NAME": system,
        "CMAKE_C_COMPILER": "/bin/true",
        "CMAKE_C_COMPILER_ID": "GNU",
        "CMAKE_C_COMPILER_VERSION": "15",
        "CMAKE_C_STANDARD_COMPUTED_DEFAULT": "17",
        "CMAKE_C_EXTENSIONS_COMPUTED_DEFAULT": "ON",
        "CMAKE_C_COMPILER_ID_RUN": "ON",
        "CMAKE_C_COMPILER_FORCED": "ON",
        "CMAKE_RC_COMPILER": "/bin/true",
        "CMAKE_INSTALL_NAME_TOOL": "/bin/true",
        "CMAKE_SIZEOF_VOID_P": pointer_bytes,
        **settings,
    }
    toolchain = folder / "toolchain.cmake"
    toolchain.write_text("".join(f'set({name} "{value}")\n' for name, value in settings.items()))
    run("cmake", "-S", ROOT, "-B", folder, "-G", "Ninja", "--toolchain", toolchain, *options)
    # Ninja refuses a file in which two rules make one output.
    return run("ninja", "-C", folder, "-w", "dupbuild=err", "-t", "commands").stdout.decode()


def test_a_universal_build_for_macos(tmp_path):
    commands = configure(
        tmp_path,
        "Darwin",
        "-DCMAKE_OSX_ARCHITECTURES=arm64;x86_64",
        f"-DCMAKE_OSX_SYSROOT={tmp_path}",
        "-DCMAKE_OSX_DEPLOYMENT_TARGET=12",
    )
    assert "--target aarch64-apple-darwin --target x86_64-apple-darwin" in commands
    assert "lipo -create" in commands and "MACOSX_DEPLOYMENT_TARGET=12" in commands
    assert "-Wl,-rpath,${libdir}" in (tmp_path / "bsrefine.pc").read_text()


def test_the_forced_symbol_on_32_bit_windows(tmp_path):
    configure(tmp_path, "Windows", pointer_bytes=4)
    assert "--undefined=_s1018" in (tmp_path / "bsrefine-sisl.pc").read_text()


def test_clangs_gnu_driver_on_windows(tmp_path):
    commands = configure(
        tmp_path,
        "Windows",
        CMAKE_C_COMPILER_ID="Clang",
        CMAKE_C_SIMULATE_ID="MSVC",
        CMAKE_C_COMPILER_FRONTEND_VARIANT="GNU",
    )
    assert "bsrefine_static.lib" in commands and "bsrefine_fitpack_static.lib" in commands
    assert "-Wl,/INCLUDE:s1018" in (tmp_path / "bsrefine-sisl.pc").read_text()
