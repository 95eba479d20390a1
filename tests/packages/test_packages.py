"""Installs each artifact in a clean folder, and runs the main job there."""

import os
import shutil
import zipfile

import pytest

from support import ROOT, VERSION, rscript, run

MACHINE = os.uname().machine
PYTHON_JOB = "import dakscan as d; print(d.test(d.simulate('dirichlet')).location, d.__file__)"
R_JOB = 'cat(dak_test(dak_simulate("dirichlet"))$location, system.file(package = "dakscan"))'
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
def dist(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    run(ROOT / "packaging/dist.sh", folder)
    return folder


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


def assert_pip_installs(source, folder, env=None):
    run("/usr/bin/python3", "-m", "venv", "--system-site-packages", folder / "venv")
    python = folder / "venv/bin/python"
    run(python, "-m", "pip", "install", "--no-index", "--no-build-isolation", "--no-cache-dir", source, env=env)
    # An empty environment, in which .NET cannot be found.
    assert run("env", "-i", "PATH=/nowhere", python, "-c", PYTHON_JOB, cwd=folder).startswith(f"15 {folder}")


def test_wheel(dist, tmp_path):
    wheel, = dist.glob(f"dakscan-{VERSION}-py3-none-manylinux_2_*_{MACHINE}.whl")
    assert "dakscan/py.typed" in zipfile.ZipFile(wheel).namelist()
    assert_pip_installs(wheel, tmp_path, {"PATH": "/nowhere"})
    for library in tmp_path.rglob("libdak.so.1"):
        needed = {line.split()[1] for line in run("objdump", "-p", library).splitlines() if "NEEDED" in line}
        assert {name.split(".")[0].split("-")[0] for name in needed} <= {"libc", "libm", "ld"}


def test_sdist(dist, tmp_path):
    assert_pip_installs(dist / f"dakscan-{VERSION}.tar.gz", tmp_path)


def test_pip_from_git(repository, tmp_path):
    assert_pip_installs(f"git+file://{repository}#subdirectory=bindings/python", tmp_path)


def test_r_package_installs_and_passes_its_check(dist, tmp_path):
    # An empty local repository keeps the check off the network.
    (tmp_path / "src/contrib").mkdir(parents=True)
    (tmp_path / "src/contrib/PACKAGES").touch()
    (tmp_path / "profile").write_text(f'options(repos = c(CRAN = "file://{tmp_path}"))\n')
    report = run("R", "CMD", "check", "--no-manual", dist / f"dakscan_{VERSION}.tar.gz", cwd=tmp_path,
                 env={"R_LIBS": "", "R_PROFILE_USER": str(tmp_path / "profile")})
    assert "Status:" in report and "WARNING" not in report and "ERROR" not in report, report
    library = tmp_path / "dakscan.Rcheck"
    assert rscript(f"library(dakscan); {R_JOB}", env={"R_LIBS": str(library)}) == f"15 {library}/dakscan"


def test_r_from_git(repository, tmp_path):
    output = rscript(f"""url <- "file://{repository}"
        remotes::install_git(url, subdir = "bindings/r", git = "external", dependencies = FALSE)
        library(dakscan); {R_JOB}""", env={"R_LIBS": str(tmp_path)})
    assert output.endswith(f"15 {tmp_path}/dakscan")


def test_r_source_from_any_folder(repository, tmp_path):
    for call in (f'source("{repository}/bindings/r/dakscan.R")',
                 f'source("{os.path.relpath(repository, tmp_path)}/bindings/r/dakscan.R", chdir = TRUE)'):
        output = rscript(f"{call}; {R_JOB}", cwd=tmp_path, env={"R_LIBS": ""})
        assert output == f"15 {repository}/build/r-library/dakscan"


def test_r_help_pages_are_current(tmp_path):
    package = ROOT / "bindings/r"
    shutil.copytree(package, tmp_path / "r", ignore=shutil.ignore_patterns("src", "tools", "man"))
    rscript(f'roxygen2::roxygenise("{tmp_path}/r", load_code = "source")')
    for name in ["NAMESPACE", *(f"man/{page.name}" for page in (tmp_path / "r/man").iterdir())]:
        assert (tmp_path / "r" / name).read_text().split() == (package / name).read_text().split(), name


def test_c_archive_with_pkg_config(dist, tmp_path):
    name = f"dak-{VERSION}-linux-{MACHINE}"
    run("tar", "-xf", dist / f"{name}.tar.gz", cwd=tmp_path)
    env = {"PKG_CONFIG_PATH": str(tmp_path / name / "lib/pkgconfig")}
    (tmp_path / "job.c").write_text(C_JOB)
    run("gcc", "job.c", *run("pkg-config", "--cflags", "--libs", f"dak = {VERSION}", env=env).split(), cwd=tmp_path)
    assert run(tmp_path / "a.out") == "15"
    assert "libdak.so.1" in run("objdump", "-p", tmp_path / "a.out")


def test_arm64_archive_under_qemu(dist, tmp_path):
    name = f"dak-{VERSION}-linux-aarch64"
    run("tar", "-xf", dist / f"{name}.tar.gz", cwd=tmp_path)
    (tmp_path / "job.c").write_text(C_JOB)
    flags = run("pkg-config", "--cflags", "--libs", tmp_path / name / "lib/pkgconfig/dak.pc").split()
    run("aarch64-linux-gnu-gcc", "job.c", *flags, cwd=tmp_path)
    assert run("qemu-aarch64", "-L", "/usr/aarch64-linux-gnu", tmp_path / "a.out") == "15"


def test_make_install_with_cmake(tmp_path):
    run("make", "-C", ROOT, "install", f"PREFIX={tmp_path}/prefix")
    (tmp_path / "job.cpp").write_text(C_JOB)
    (tmp_path / "CMakeLists.txt").write_text(
        f"cmake_minimum_required(VERSION 3.16)\nproject(job CXX)\nfind_package(dak {VERSION} REQUIRED)\n"
        "add_executable(job job.cpp)\ntarget_link_libraries(job dak::dak)\n")
    run("cmake", "-B", "out", f"-DCMAKE_PREFIX_PATH={tmp_path}/prefix", cwd=tmp_path)
    run("cmake", "--build", "out", cwd=tmp_path)
    assert run(tmp_path / "out/job") == "15"


def test_nuget_package_runs_the_guides_snippet(dist, tmp_path):
    snippet = (ROOT / "docs/guide.md").read_text().split("```csharp\n")[1].split("```")[0]
    (tmp_path / "job.cs").write_text(snippet)
    (tmp_path / "job.csproj").write_text(f"""<Project Sdk="Microsoft.NET.Sdk">
        <PropertyGroup><OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework>
        <NuGetAudit>false</NuGetAudit>
        <ImplicitUsings>enable</ImplicitUsings><RestorePackagesPath>packages</RestorePackagesPath>
        <RestoreAdditionalProjectSources>{dist}</RestoreAdditionalProjectSources></PropertyGroup>
        <ItemGroup><PackageReference Include="Dak.Core" Version="{VERSION}" /></ItemGroup></Project>""")
    assert run("dotnet", "run", "--disable-build-servers", cwd=tmp_path).split()[-1] == "15"
