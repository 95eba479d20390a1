"""Runs the C programs beside this file against the shipped builds."""

import os
from pathlib import Path

import pytest

from support import FORMAT_1, HARSH, INCLUDE, declarations, run, short_and_long, stored_files_output

HERE = Path(__file__).parent


@pytest.mark.parametrize("name", ["bad_arguments", "threads"])
def test_on_each_build(compile_c, each_build, name):
    assert run(compile_c(HERE / f"{name}.c"), env=each_build, quiet=True) == ""


@short_and_long("every", 11, 1)
def test_guard_pages(compile_c, each_build, every):
    assert run(compile_c(HERE / "guard_pages.c"), every, env=each_build, quiet=True) == ""


def test_failed_allocation(compile_c):
    assert run(compile_c(HERE / "failed_allocation.c"), quiet=True) == ""


@pytest.mark.long
def test_failed_allocation_on_each_build(compile_c, each_build):
    assert run(compile_c(HERE / "failed_allocation.c"), env=each_build, quiet=True) == ""


@short_and_long("forks", 30, 500)
def test_fork(compile_c, forks):
    assert run(compile_c(HERE / "fork.c"), forks, env=HARSH, quiet=True) == ""


def test_a_fork_while_a_thread_starts(compile_c):
    assert run(compile_c(HERE / "stale_stack.c", link=False), env={**HARSH, "DAK_NUM_THREADS": "2"}, quiet=True) == ""


def test_exit_while_threads_are_busy(compile_c):
    assert run(compile_c(HERE / "busy_exit.c"), quiet=True, timeout=60) == ""


def test_tight_memory(compile_c):
    assert run(compile_c(HERE / "tight_memory.c"), quiet=True) == ""


@short_and_long("steps", 100_000, 1_000_000)
def test_flat_memory(compile_c, steps):
    assert run(compile_c(HERE / "flat_memory.c"), steps, quiet=True) == ""


@pytest.mark.parametrize("signals", ["default", "handled"])
def test_host_state(compile_c, each_build, signals):
    assert run(compile_c(HERE / "host_state.c", link=False), signals, env=each_build, quiet=True) == ""


def test_first_call(compile_c, each_build):
    program = compile_c(HERE / "first_call.c", link=False)
    for name, declaration in declarations(INCLUDE / "dak.h")[0].items():
        error = run(program, name, env=each_build, quiet=True)
        assert ("null" in error) == declaration.startswith("dak_status"), name
    assert run(compile_c(HERE / "first_work.c"), FORMAT_1 / "monitor.dak", env=each_build, quiet=True) == ""


def test_flat_memory_and_fuzz_of_an_adaptive_monitor(compile_c):
    rounds = int(os.environ.get("DAK_FUZZ_ROUNDS", 100_000)) // 100
    assert run(compile_c(HERE / "adaptive.c"), rounds, quiet=True, timeout=900 + rounds / 10) == ""


def test_fuzz(compile_c):
    rounds = int(os.environ.get("DAK_FUZZ_ROUNDS", 100_000))
    loaded = int(run(compile_c(HERE / "fuzz.c"), rounds, quiet=True, timeout=900 + rounds / 1000))
    print(f"{loaded} of {rounds} mutated states loaded and were used")
    assert rounds / 20 < loaded < rounds / 2


def test_files_of_format_1_open(compile_c, each_build):
    assert run(compile_c(HERE / "stored_files.c"), FORMAT_1, env=each_build) == stored_files_output()


@short_and_long("columns", 100_000, 9_000_000)
def test_large_state(compile_c, tmp_path, columns):
    assert run(compile_c(HERE / "large_state.c"), columns, cwd=tmp_path, quiet=True) == ""
    assert (tmp_path / "state").stat().st_size > 30 * 8 * columns
    (tmp_path / "state").unlink()


def test_paths(compile_c, tmp_path):
    assert run(compile_c(HERE / "paths.c"), cwd=tmp_path, quiet=True) == ""


def test_a_save_syncs_the_file_and_then_its_folder(compile_c, tmp_path):
    assert run(compile_c(HERE / "synced_save.c"), cwd=tmp_path).split() == ["file", "folder"]
