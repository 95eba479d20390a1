"""The R package that carries its libraries, installed where .NET cannot run."""

import shutil

import pytest

from ports import R_PACKAGE, python_and_r
from support import R_JOB, assert_r_check_passes, rscript


def test_it_passes_its_check(without, tmp_path):
    assert_r_check_passes(R_PACKAGE, tmp_path, without("dotnet"))


@pytest.mark.parametrize("install", [
    'renv::install("dakscan", prompt = FALSE)', f'renv::install("{R_PACKAGE}", prompt = FALSE)',
    'pak::pkg_install("dakscan")', f'pak::pkg_install("local::{R_PACKAGE}")',
], ids=["renv from a repository", "renv from the file", "pak from a repository", "pak from the file"])
def test_other_installers(without, tmp_path, install):
    (tmp_path / "src/contrib").mkdir(parents=True)
    (tmp_path / "library").mkdir()
    shutil.copy(R_PACKAGE, tmp_path / "src/contrib")
    place = {"PATH": f"{python_and_r()}/bin:{without('dotnet')['PATH']}", "HOME": str(tmp_path), "R_LIBS": "library"}
    off_the_network = {"RENV_CONFIG_SYSREQS_CHECK": "false", "RENV_CONFIG_PPM_ENABLED": "false", "PKG_SYSREQS": "false",
                       "PKG_SYSREQS_DB_UPDATE": "false", "PKG_USE_BIOCONDUCTOR": "false",
                       "R_PKG_CRAN_METADATA_URL": f"file://{tmp_path}/"}
    output = rscript(f"""tools::write_PACKAGES("src/contrib"); options(repos = c(CRAN = "file://{tmp_path}"))
        {install}; library(dakscan); {R_JOB}""", cwd=tmp_path, env=place | off_the_network)
    assert output.endswith(f"15 {tmp_path}/library/dakscan")
