"""Builds the native library into the package, and tags the wheel for the platform that it needs."""

import platform
import re
import shutil
import subprocess
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:
    from wheel.bdist_wheel import bdist_wheel

CORE = Path(__file__).parent / "core"
VERSION = (CORE / "VERSION").read_text().strip()


def native_folder() -> Path:
    built = subprocess.run(["sh", str(CORE / "build-native.sh")], check=True, stdout=subprocess.PIPE, text=True)
    return Path(built.stdout.strip())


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
        shutil.copytree(native_folder(), package / "lib", ignore=shutil.ignore_patterns("libdak.so"))
        (package / "lib" / "VERSION").write_text(VERSION)


class AnyPythonWheel(bdist_wheel):
    def get_tag(self) -> tuple[str, str, str]:
        libraries = b"".join(path.read_bytes() for path in native_folder().rglob("*.so*"))
        glibc = max(int(minor) for minor in re.findall(rb"GLIBC_2\.(\d+)", libraries))
        return "py3", "none", f"manylinux_2_{glibc}_{platform.machine()}"


setup(
    version=VERSION,
    distclass=NativeDistribution,
    cmdclass={"build_py": BuildWithLibrary, "bdist_wheel": AnyPythonWheel},
)
