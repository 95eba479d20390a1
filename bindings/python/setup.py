"""Puts the native library into the package, and tags the wheel for the platform that it needs.

The library is built from source, unless DAK_WHEEL_LIBRARIES names a folder of it and DAK_WHEEL_PLATFORM its tag.
"""

import functools
import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:
    from wheel.bdist_wheel import bdist_wheel


def find_core() -> Path:
    """In a checkout `core` is a symbolic link, which git on Windows writes as a plain file."""
    here = Path(__file__).resolve().parent
    for folder in (here / "core", here.parent.parent / "src"):
        if (folder / "native.proj").is_file():
            return folder.resolve()
    raise SystemExit("dakscan's core is missing: 'core' should be a symbolic link to the repository's 'src', and this "
                     "copy has lost it. Install a wheel or the sdist, or install from a whole checkout.")


CORE = find_core()
VERSION = (CORE / "VERSION").read_text().strip()


def build_on_windows() -> Path:
    if sysconfig.get_platform() != "win-amd64":
        raise SystemExit(f"Dak has no native build for {sysconfig.get_platform()}")
    if not shutil.which("dotnet"):
        raise SystemExit("building Dak from source needs the .NET 10 SDK, and dotnet is not on PATH")
    subprocess.run(["dotnet", "msbuild", "native.proj", "-nologo", "-verbosity:minimal", "-nodeReuse:false",
                    "-p:Runtime=win-x64", "-p:Name=x86_64"], check=True, cwd=CORE)
    return CORE.parent / "build/native/x86_64"


@functools.cache
def native_folder() -> Path:
    if "DAK_WHEEL_LIBRARIES" in os.environ:
        return Path(os.environ["DAK_WHEEL_LIBRARIES"])
    if sys.platform == "win32":
        return build_on_windows()
    built = subprocess.run(["sh", CORE / "build-native.sh", platform.machine()], check=True, stdout=subprocess.PIPE)
    return Path(os.fsdecode(built.stdout.strip()))


def platform_tag() -> str:
    if "DAK_WHEEL_LIBRARIES" in os.environ:
        return os.environ["DAK_WHEEL_PLATFORM"]
    if sys.platform == "win32":
        return "win_amd64"
    if sys.platform == "darwin":
        return f"macosx_12_0_{platform.machine()}"
    libraries = b"".join(path.read_bytes() for path in native_folder().glob("*.so.1"))
    glibc = max(int(minor) for minor in re.findall(rb"GLIBC_2\.(\d+)", libraries))
    return f"manylinux_2_{glibc}_{platform.machine()}"


class NativeDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


class BuildWithLibrary(build_py):
    def run(self) -> None:
        if self.editable_mode:
            raise SystemExit("dakscan holds a compiled library, so it cannot be installed with -e")
        package = Path(self.build_lib) / "dakscan"
        shutil.rmtree(package, ignore_errors=True)
        super().run()
        only_for_linking = shutil.ignore_patterns("libdak.so", "dak.lib")
        shutil.copytree(native_folder(), package / "lib", ignore=only_for_linking)
        (package / "lib" / "VERSION").write_text(VERSION)


class AnyPythonWheel(bdist_wheel):
    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", platform_tag()


setup(
    version=VERSION,
    # Old and new setuptools share no way to say this in pyproject.toml.
    license="MIT",
    distclass=NativeDistribution,
    cmdclass={"build_py": BuildWithLibrary, "bdist_wheel": AnyPythonWheel},
)
