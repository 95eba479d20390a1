"""Installs from source in each way, in a clean folder, and runs the main job there. tests/ports has the rest."""

import os
import shutil
import subprocess
import zipfile

import pytest

from support import R_JOB, ROOT, VERSION, assert_r_check_passes, refusal, rscript, run, write_script

MACHINE = os.uname().machine
PYTHON_JOB = "import dakscan as d; print(d.test(d.simulate('dirichlet')).location, d.__file__)"
C_JOB = """#include <dak.h>
#include <stdio.h>
int main(void) {
    dak_array *x;
    dak_test_result *result;
    if (dak_simulate("dirichlet", 40, 1000, 15, NULL, &x)) return 1;
    dak_matrix view = dak_rows(x->values, 40, 1000);
    return dak_test(&view, NULL, &result) || printf("%d", (int)result->location) < 0;
}
"""


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """A git repository of the working tree's files."""
    folder = tmp_path_factory.mktemp("repository")
    for name in run("git", "ls-files", "--cached", "--others", "--exclude-standard", cwd=ROOT).splitlines():
        if os.path.lexists(ROOT / name):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name, follow_symlinks=False)
    run("git", "init", "-q", cwd=folder)
    run("git", "add", ".", cwd=folder)
    run("git", "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-qm", "All", cwd=folder)
    return folder


def python_package(kind, folder):
    run("/usr/bin/python3", "-m", "build", "--no-isolation", f"--{kind}", "--outdir", folder, ROOT / "bindings/python")
    package, = folder.iterdir()
    return package


def assert_pip_installs(source, folder, env=None):
    run("/usr/bin/python3", "-m", "venv", "--system-site-packages", folder / "venv")
    python = folder / "venv/bin/python"
    run(python, "-m", "pip", "install", "--no-index", "--no-build-isolation", "--no-cache-dir", source, env=env)
    # An empty environment, in which .NET cannot be found.
    assert run("env", "-i", "PATH=/nowhere", python, "-c", PYTHON_JOB, cwd=folder).startswith(f"15 {folder}")


def test_wheel(tmp_path):
    wheel = python_package("wheel", tmp_path / "dist")
    assert wheel.match(f"dakscan-{VERSION}-py3-none-manylinux_2_*_{MACHINE}.whl")
    assert {"dakscan/py.typed", "dakscan/lib/THIRD-PARTY-NOTICES.txt"} <= set(zipfile.ZipFile(wheel).namelist())
    assert_pip_installs(wheel, tmp_path, {"PATH": "/nowhere"})
    for library in tmp_path.rglob("libdak*.so.1"):
        needed = {line.split()[1] for line in run("objdump", "-p", library).splitlines() if "NEEDED" in line}
        assert {name.split(".")[0].split("-")[0] for name in needed} <= {"libc", "libm", "ld"}


@pytest.mark.long
def test_sdist_builds_without_gnu_or_cross_tools(tmp_path, without):
    missing = without("flock", "sha256sum", "realpath", "install", "clang-19", "lld-19", "micromamba")
    assert_pip_installs(python_package("sdist", tmp_path / "dist"), tmp_path, missing)


def test_the_python_package_has_the_licence():
    assert (ROOT / "bindings/python/LICENSE").read_text() == (ROOT / "LICENSE").read_text()


@pytest.mark.long
def test_pip_from_git(repository, tmp_path):
    assert_pip_installs(f"git+file://{repository}#subdirectory=bindings/python", tmp_path)


@pytest.mark.long
def test_r_package_installs_and_passes_its_check(tmp_path):
    run("R", "CMD", "build", ROOT / "bindings/r", cwd=tmp_path)
    assert_r_check_passes(tmp_path / f"dakscan_{VERSION}.tar.gz", tmp_path)


@pytest.mark.long
def test_r_from_git(repository, tmp_path):
    output = rscript(f"""url <- "file://{repository}"
        remotes::install_git(url, subdir = "bindings/r", git = "external", dependencies = FALSE)
        library(dakscan); {R_JOB}""", env={"R_LIBS": str(tmp_path)})
    assert output.endswith(f"15 {tmp_path}/dakscan")


@pytest.mark.long
def test_r_source_from_any_folder(repository, tmp_path):
    for call in (f'source("{repository}/bindings/r/dakscan.R")',
                 f'source("{os.path.relpath(repository, tmp_path)}/bindings/r/dakscan.R", chdir = TRUE)'):
        output = rscript(f"{call}; {R_JOB}", cwd=tmp_path, env={"R_LIBS": ""})
        assert output == f"15 {repository}/build/r-library/dakscan"


@pytest.mark.long
def test_a_checkout_without_symbolic_links(repository, native, tmp_path):
    """As git makes one on Windows. The library is copied in only to save building it."""
    checkout = tmp_path / "a checkout"
    run("git", "clone", "-q", "-c", "core.symlinks=false", repository, checkout)
    assert (checkout / "bindings/python/core").is_file() and (checkout / "bindings/r/tools/core").is_file()
    shutil.copytree(native, checkout / "build/native" / MACHINE, symlinks=True)
    shutil.copy(f"{native}.stamp", checkout / "build/native")
    assert_pip_installs(checkout / "bindings/python", tmp_path)
    assert rscript(f'source("{checkout}/bindings/r/dakscan.R"); {R_JOB}', env={"R_LIBS": ""}).startswith("15 ")


@pytest.mark.parametrize("binding, link, command", [
    ("python", "core", ["/usr/bin/python3", "-m", "build", "--no-isolation", "--wheel"]),
    ("r", "tools/core", ["R", "CMD", "INSTALL", "-l", ".."]),
])
def test_a_copy_that_has_lost_its_link_says_so(repository, tmp_path, binding, link, command):
    copy = shutil.copytree(repository / "bindings" / binding, tmp_path / "copy", symlinks=True)
    assert "this copy has lost it" in refusal(*command, ".", cwd=copy)
    (copy / link).unlink()
    (copy / link).write_text("../../src")
    assert "this copy has lost it" in refusal(*command, ".", cwd=copy)


def test_builds_take_turns_and_break_a_dead_lock(tmp_path):
    shutil.copytree(ROOT / "src", tmp_path / "src")
    home = tmp_path / "build/native"
    (home / MACHINE).mkdir(parents=True)
    (home / "builder").write_text(run("sh", "-c", "echo $$"))
    write_script(tmp_path / "dotnet", f"echo built >> {tmp_path}/log; sleep 2; touch {home}/{MACHINE}/libdak.so.1")

    def start():
        return subprocess.Popen([tmp_path / "src/build-native.sh"], stdout=subprocess.PIPE, text=True,
                                env={"PATH": f"{tmp_path}:{os.environ['PATH']}"})

    first = start()
    while not (tmp_path / "log").exists():
        assert first.poll() is None
    second = start()
    assert [build.communicate(timeout=300)[0] for build in (first, second)] == [f"{home}/{MACHINE}\n"] * 2
    assert (tmp_path / "log").read_text() == "built\n" and not (home / "builder").exists()


def test_r_help_pages_are_current(tmp_path):
    package = ROOT / "bindings/r"
    shutil.copytree(package, tmp_path / "r", ignore=shutil.ignore_patterns("src", "tools", "man"))
    rscript(f'roxygen2::roxygenise("{tmp_path}/r", load_code = "source")')
    for name in ["NAMESPACE", *(f"man/{page.name}" for page in (tmp_path / "r/man").iterdir())]:
        assert (tmp_path / "r" / name).read_text().split() == (package / name).read_text().split(), name


@pytest.fixture(params=["directly", "through a link"])
def prefix(request, tmp_path):
    """An installed tree that has been moved, as seen from its own prefix or as Debian's / sees /usr."""
    run("make", "-C", ROOT, "install", f"PREFIX={tmp_path}/first")
    (tmp_path / "root").mkdir()
    (tmp_path / "first").rename(tmp_path / "root/usr")
    (tmp_path / "root/lib").symlink_to("usr/lib")
    return tmp_path / ("root/usr" if request.param == "directly" else "root")


def test_pkg_config(prefix, tmp_path):
    env = {"PKG_CONFIG_PATH": str(prefix / "lib/pkgconfig")}
    (tmp_path / "job.c").write_text(C_JOB)
    run("gcc", "job.c", *run("pkg-config", "--cflags", "--libs", f"dak = {VERSION}", env=env).split(), cwd=tmp_path)
    assert run(tmp_path / "a.out") == "15"
    assert "libdak.so.1" in run("objdump", "-p", tmp_path / "a.out")


def test_cmake(prefix, tmp_path):
    (tmp_path / "job.cpp").write_text(C_JOB)
    (tmp_path / "CMakeLists.txt").write_text(
        f"cmake_minimum_required(VERSION 3.16)\nproject(job CXX)\nfind_package(dak {VERSION} REQUIRED)\n"
        "add_executable(job job.cpp)\ntarget_link_libraries(job dak::dak)\n")
    run("cmake", "-B", "out", f"-DCMAKE_PREFIX_PATH={prefix}", cwd=tmp_path)
    run("cmake", "--build", "out", cwd=tmp_path)
    assert run(tmp_path / "out/job") == "15"


def test_make_install_brings_the_licences(tmp_path):
    run("make", "-C", ROOT, "install", f"PREFIX={tmp_path}")
    assert sorted(os.listdir(tmp_path / "share/doc/dak")) == ["LICENSE", "THIRD-PARTY-NOTICES.txt"]


def test_nuget_package_runs_the_guides_snippet(tmp_path):
    dist = tmp_path / "dist"
    run("dotnet", "pack", ROOT / "src/Dak.Core", "-c", "Release", "-o", dist, "--disable-build-servers")
    snippet = (ROOT / "docs/guide.md").read_text().split("```csharp\n")[1].split("```")[0]
    (tmp_path / "job.cs").write_text(snippet)
    (tmp_path / "job.csproj").write_text(f"""<Project Sdk="Microsoft.NET.Sdk">
        <PropertyGroup><OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework>
        <NuGetAudit>false</NuGetAudit>
        <ImplicitUsings>enable</ImplicitUsings><RestorePackagesPath>packages</RestorePackagesPath>
        <RestoreAdditionalProjectSources>{dist}</RestoreAdditionalProjectSources></PropertyGroup>
        <ItemGroup><PackageReference Include="Dak.Core" Version="{VERSION}" /></ItemGroup></Project>""")
    assert run("dotnet", "run", "--disable-build-servers", cwd=tmp_path).split()[-1] == "15"
