"""The library inside Python and R processes. Each test has a process of its own."""

import os
import shutil
import signal
import struct
import subprocess
import sys
from pathlib import Path

import pytest

import dakscan
from support import HARSH, INCLUDE, ROOT, VERSION, python, refusal, rscript, run, short_and_long

RESIDENT = 'int(open("/proc/self/statm").read().split()[1]) * 4096'


@short_and_long("forks", 30, 500)
def test_fork_in_python(forks):
    assert python(f"""
        import multiprocessing, threading, dakscan
        wide, small = dakscan.simulate("dirichlet", d=40000), dakscan.simulate("dirichlet", n=9, d=9, location=4)
        series = dakscan.simulate("cauchy_location", n=60, d=40, location=30)
        expected = dakscan.scan(wide), dakscan.scan(small), dakscan.detect(series)
        monitors = dakscan.Monitor(window=13), dakscan.Monitor(method="adaptive")
        for monitor in monitors:
            monitor.run(series)
        stepped = [dakscan.Monitor.from_bytes(monitor.to_bytes()).step(series[0]) for monitor in monitors]

        def keep_busy():
            while True:
                dakscan.scan(wide), dakscan.detect(series), dakscan.Monitor(method="adaptive").run(series)

        def calls(count, outcomes):
            for _ in range(count):
                try:
                    dakscan.scan(small[:2])
                except ValueError:
                    outcomes.append(dakscan.scan(small) == expected[1])
            outcomes += [dakscan.scan(wide) == expected[0], dakscan.detect(series) == expected[2],
                         [monitor.step(series[0]) for monitor in monitors] == stepped]

        def child(count):
            outcomes = []
            thread = threading.Thread(target=calls, args=(count, outcomes))
            thread.start()
            thread.join()
            assert outcomes == [True] * (count + 3)

        threading.Thread(target=keep_busy, daemon=True).start()
        codes = []
        for k in range({forks}):
            process = multiprocessing.get_context("fork").Process(target=child, args=(20 if k % 25 else 2000,))
            process.start()
            process.join()
            codes.append(process.exitcode)
        print(codes.count(0))
        """, env=HARSH, quiet=True) == f"{forks}\n"


@short_and_long("forks", 30, 500)
def test_fork_in_r(forks):
    assert rscript(f"""library(dakscan); wide <- dak_simulate("dirichlet", d = 40000); small <- wide[1:9, 1:9]
        series <- dak_simulate("cauchy_location", n = 60, d = 40, location = 30)
        monitors <- list(dak_monitor(window = 13), dak_monitor(method = "adaptive"))
        invisible(lapply(monitors, dak_monitor_run, series))
        calls <- function() list(dak_scan(small), tryCatch(dak_scan(small[1:2, ]), error = conditionMessage))
        once <- function(kept) list(dak_scan(wide), dak_detect(series), lapply(kept, dak_monitor_step, series[1, ]))
        expected <- list(calls(), once(unserialize(serialize(monitors, NULL))))
        many <- function(k) unique(replicate(if (k %% 25) 20 else 2000, calls(), FALSE))
        child <- function(k) identical(c(many(k), list(once(monitors))), expected)
        cat(sum(unlist(parallel::mclapply(1:{forks}, child, mc.cores = 2, mc.preschedule = FALSE))))
        """, env=HARSH, quiet=True) == str(forks)


@pytest.mark.parametrize("work", [
    "dakscan.test(x, permutations=10 ** 7, threads=2)", "dakscan.detect(x, threads=2)",
    "dakscan.Monitor(method='adaptive').run(x)", "dakscan.scan(x)"])
def test_python_exits_while_daemon_threads_are_busy(work):
    assert python(f"""
        import threading, time, dakscan
        x = dakscan.simulate("gaussian_location", n=300, d=50)

        def keep_busy():
            while True:
                {work}

        for _ in range(8):
            threading.Thread(target=keep_busy, daemon=True).start()
        time.sleep(0.6)
        print(threading.active_count())
        """, quiet=True, timeout=60) == "9\n"


def test_r_quits_in_the_midst_of_a_call(tmp_path):
    """R has one thread. It quits within a call on SIGUSR2, and from a handler of Ctrl-C."""
    for name in ("USR2", "INT"):
        assert rscript(f"""library(dakscan); x <- dak_simulate("gaussian_location", n = 2000, d = 5); cat("busy")
            system(paste("(sleep 1; kill -{name}", Sys.getpid(), ")"), wait = FALSE)
            withCallingHandlers(dak_test(x, permutations = 1e7, threads = 2), interrupt = function(e) quit())
            cat("finished")""", cwd=tmp_path, timeout=60) == "busy"


def test_threads_share_a_monitor_and_the_gil_is_released():
    assert python("""
        import sys, threading, dakscan
        # No thread is preempted, so one can find the monitor busy only if the other's call let go of the GIL.
        sys.setswitchinterval(1000)
        monitor, rows = dakscan.Monitor(window=30), dakscan.simulate("dirichlet", n=3000, d=50, location=0)
        runs, refusals = [], set()

        def keep_running():
            while not refusals and len(runs) < 200:
                try:
                    runs.append(monitor.run(rows))
                except RuntimeError:
                    threading.Event().wait(0.001)

        thread = threading.Thread(target=keep_running)
        thread.start()
        while thread.is_alive():
            try:
                monitor.time
            except RuntimeError as error:
                refusals.add(str(error)[:36])
            thread.join(0.001)
        print(monitor.time == 3000 * len(runs), *refusals)
        """, quiet=True) == "True another thread is using this monitor\n"


def test_random_states_are_untouched_and_nothing_is_printed():
    assert python("""
        import numpy as np, pickle, random, dakscan
        before = pickle.dumps((np.random.get_state(), random.getstate()))
        x = dakscan.simulate("dirichlet", n=100, d=9, location=0)
        dakscan.test(x), dakscan.Monitor(dakscan.calibrate(x)).run(x)
        assert before == pickle.dumps((np.random.get_state(), random.getstate()))
        """, quiet=True) == ""
    assert rscript("""library(dakscan); x <- dak_simulate("dirichlet", n = 100, d = 9, location = 0)
        results <- list(dak_test(x), dak_monitor_run(dak_monitor(dak_calibrate(x)), x))
        stopifnot(!exists(".Random.seed"))""", quiet=True) == ""


def test_r_unloads_and_reloads():
    assert rscript("""library(dakscan); kept <- dak_monitor(window = 30); dropped <- dak_monitor(window = 30)
        for (k in 1:3) { dak_monitor_step(kept, 1:3); path <- system.file(package = "dakscan")
        unloadNamespace("dakscan"); library.dynam.unload("dakscan", path); dropped <- NULL; gc(); library(dakscan) }
        cat(kept$time, unserialize(serialize(kept, NULL))$time)""", quiet=True) == "3 3"


def test_mismatched_versions_say_so(tmp_path):
    (tmp_path / "other.c").write_text('const char *dak_version(void) { return "9.9.9"; }')
    run("gcc", "-shared", "-fPIC", tmp_path / "other.c", "-o", tmp_path / "other.so")
    words = f"dakscan {VERSION} found version 9.9.9"
    assert words in rscript('cat(tryCatch(library(dakscan), error = conditionMessage))',
                            env={"LD_PRELOAD": str(tmp_path / "other.so")})
    shutil.copytree(Path(dakscan.__file__).parent, tmp_path / "dakscan")
    (tmp_path / "dakscan/lib/VERSION").write_text("9.9.9")
    assert f"dakscan 9.9.9 found version {VERSION}" in python(
        "try:\n import dakscan\nexcept ImportError as error:\n print(error)", cwd=tmp_path)


def test_one_version_number():
    assert f'DAK_VERSION "{VERSION}"' in (INCLUDE / "dak.h").read_text()
    assert f"Version: {VERSION}\n" in (ROOT / "bindings/r/DESCRIPTION").read_text()
    assert f"dakscan_{VERSION}.tar.gz" in (ROOT / "README.md").read_text()
    assert dakscan.__version__ == dakscan.build_info().version == VERSION


def test_bindings_get_the_build_that_the_chooser_picks(each_build):
    expected = each_build["DAK_VECTOR_BUILD"]
    assert python("import dakscan; print(dakscan.build_info().vector_build)", env=each_build).strip() == expected
    assert rscript("cat(dakscan::dak_build_info()$vector_build)", env=each_build) == expected


def test_bindings_refuse_an_unknown_vector_build():
    env, words = {"DAK_VECTOR_BUILD": "sse"}, "DAK_VECTOR_BUILD must be 'baseline', 'avx2' or 'avx512', not 'sse'"
    assert words in refusal(sys.executable, "-c", "import dakscan; dakscan.scan([[1], [2], [3], [4]])", env=env)
    assert words in refusal("Rscript", "-e", "dakscan::dak_scan(matrix(1:4))", env=env)


def test_thread_caps():
    threads = "import dakscan, os; {}; print(dakscan.build_info().threads)"
    assert python(threads.format("pass"), env={"DAK_NUM_THREADS": "1"}) == "1\n"
    assert python(threads.format("os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])")) == "1\n"
    # This overrides the runtime's count of processors, which is where a container's limit arrives.
    assert python(threads.format("pass"), env={"DOTNET_PROCESSOR_COUNT": "1"}) == "1\n"
    with pytest.raises(AssertionError, match="DAK_NUM_THREADS must be a whole number"):
        python(threads.format("pass"), env={"DAK_NUM_THREADS": "many"})


def test_limits_under_a_memory_cap():
    assert python("""
        import resource
        resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
        resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
        import numpy as np
        half = np.empty(2 << 30, np.uint8)
        import dakscan
        x = dakscan.simulate("dirichlet", d=40000)
        for work in (lambda: dakscan.Monitor(window=2000).step(np.zeros(10 ** 6)),
                     lambda: dakscan.scan(np.broadcast_to(1.0, (10 ** 9, 10 ** 9))),
                     lambda: dakscan.scan(np.broadcast_to(1.0, (10001, 10 ** 9))),
                     lambda: dakscan.Monitor(window=10 ** 9), lambda: dakscan.Monitor(window=30, arl=1e12),
                     lambda: dakscan.calibrate(x, arl=1e12), lambda: dakscan.test(x, permutations=10 ** 12),
                     lambda: dakscan.critical_value(10 ** 9, 0.05), lambda: dakscan.null_covariance(10 ** 9)):
            try:
                work()
            except (MemoryError, ValueError) as error:
                print(type(error).__name__, dakscan.scan(x).location)
        """, quiet=True) == "MemoryError 15\n" + "DakError 15\n" * 8


def test_it_starts_in_little_address_space():
    assert python("""
        import resource, numpy
        cap = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize() + 100 * 10 ** 6
        resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
        import dakscan
        print(dakscan.test(dakscan.simulate("dirichlet")).location)
        """, quiet=True) == "15\n"


@short_and_long("steps", 100_000, 1_000_000)
def test_flat_memory_in_python(steps):
    assert int(python(f"""
        import dakscan
        monitor, rows = dakscan.Monitor(window=5, arl=3), dakscan.simulate("dirichlet", n=41, d=5)
        for k in range(10_000 + {steps}):
            monitor.step(rows[k % 41])
            if k % 10 == 0:
                dakscan.Monitor(window=30).run(rows[:2])
            if k == 10_000:
                before = {RESIDENT}
        print({RESIDENT} - before)
        """)) < 1 << 20


@short_and_long("steps", 100_000, 1_000_000)
def test_flat_memory_in_r(steps):
    assert float(rscript("""library(dakscan); rows <- dak_simulate("dirichlet", n = 41, d = 5)
        monitor <- dak_monitor(window = 5, arl = 3)
        resident <- function() scan("/proc/self/statm", quiet = TRUE)[2] * 4096
        work <- function(count) for (k in 1:count) { dak_monitor_step(monitor, rows[k %% 41 + 1, ])
        if (k %% 10 == 0) { other <- dak_monitor(window = 30); dak_monitor_step(other, 1:5)
        if (k %% 20) dak_monitor_close(other) } }
        work(50000); before <- resident(); work(as.numeric(Sys.getenv("STEPS"))); cat(resident() - before)
        """, env={"STEPS": str(steps)})) < 8 << 20


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give files to other users")
@pytest.mark.parametrize("saver, groups, kept", [
    (0, [], (1001, 2001, 0o664)), (1002, [2001], (1002, 2001, 0o664)), (1002, [], (1002, 2002, 0o644))],
    ids=["root", "a member of its group", "a stranger, whose group gains nothing"])
def test_a_save_keeps_the_owner_where_it_may(tmp_path, saver, groups, kept):
    state = tmp_path / "state"
    state.touch(), state.chmod(0o664), os.chown(state, 1001, 2001), tmp_path.chmod(0o777)
    python(f"""
        import os, dakscan
        os.setgroups({groups}), os.setgid(2002), os.setuid({saver})
        dakscan.Monitor(window=30).save("state")
        """, cwd=tmp_path)
    assert (state.stat().st_uid, state.stat().st_gid, state.stat().st_mode & 0o777) == kept
    assert dakscan.Monitor.load(state).time == 0


def test_a_save_keeps_the_access_control_list(tmp_path):
    """The list lets user 1001 read and write, and the file's group do nothing, though the mode shows 660."""
    entries = [(0x1, 6, -1), (0x2, 6, 1001), (0x4, 0, -1), (0x10, 6, -1), (0x20, 0, -1)]
    name, listed = "system.posix_acl_access", struct.pack("<i" + "HHi" * 5, 2, *sum(entries, ()))
    shared, private = tmp_path / "shared", tmp_path / "private"
    shared.touch(), private.touch()
    os.setxattr(shared, name, listed)
    dakscan.Monitor(window=30).save(shared)
    assert os.getxattr(shared, name) == listed

    os.setxattr(tmp_path, "system.posix_acl_default", listed)
    dakscan.Monitor(window=30).save(private)
    assert name not in os.listxattr(private)


def test_a_killed_save_leaves_the_previous_file_whole(tmp_path):
    code = ("import dakscan, sys; monitor = dakscan.Monitor(window=30); monitor.step([1.0] * 50000)\n"
            "monitor.save('state')\n"
            "print(flush=True)\nwhile True: monitor.save('state')")
    interrupted = 0
    while interrupted < 5:
        with subprocess.Popen([sys.executable, "-c", code], cwd=tmp_path, stdout=subprocess.PIPE) as saver:
            saver.stdout.readline()
            while not list(tmp_path.glob(f"state.{saver.pid}-*")):
                assert saver.poll() is None
            saver.kill()
        interrupted = len(list(tmp_path.glob("state.*")))
        assert dakscan.Monitor.load(tmp_path / "state").time == 1


@pytest.mark.parametrize("command", [
    [sys.executable, "-c", "import dakscan\nx = dakscan.simulate('dirichlet', n=2000, d=5, location=0)\n"
     "try: dakscan.test(x, permutations=10 ** 7)\n"
     "except KeyboardInterrupt: print('stopped', dakscan.scan(x[:9]).rows)"],
    ["Rscript", "-e", "library(dakscan); x <- dak_simulate('dirichlet', n = 2000, d = 5, location = 0); "
     "tryCatch(dak_test(x, permutations = 1e7), interrupt = function(e) cat('stopped', dak_scan(x[1:9, ])$rows))"],
    [sys.executable, "-c", "import dakscan, numpy as np\nx = np.random.default_rng(0).random(10 ** 7)\n"
     "try: dakscan.detect(np.lib.stride_tricks.sliding_window_view(x, 16))\n"
     "except KeyboardInterrupt: print('stopped', dakscan.scan(x[:9]).rows)"],
], ids=["python", "r", "a long series"])
def test_hours_of_work_show_progress_and_stop_on_ctrl_c(command):
    with subprocess.Popen(["env", "--default-signal=INT", "DAK_PROGRESS=1", *command], stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE) as host:
        try:
            shown = host.stderr.read(20)
            host.send_signal(signal.SIGINT)
            output, rest = host.communicate(timeout=120)
        finally:
            host.kill()
    assert b"%" in shown and output.strip() == b"stopped 9"
    assert b"Traceback" not in rest and b"Error" not in rest
