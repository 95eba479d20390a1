"""A seeded part of the studies, so that a statistical regression fails the build."""

import functools
import re
import sys

import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist
from scipy.stats import binom, wasserstein_distance

import adaptive
import crossed
import dakscan
import detection
import long_series
import offline
import online
import record
import rivals
import summary
import views
from harness import Estimate, Table, repeat
from support import ROOT, run


def one_then_long(names, cases):
    """`make test` runs the first case, and `make test-all` the others too."""
    first, *others = (case if isinstance(case, tuple) else (case,) for case in cases)
    return pytest.mark.parametrize(names, [pytest.param(*first),
                                           *(pytest.param(*case, marks=pytest.mark.long) for case in others)])


def assert_near(rate, expected, runs):
    assert abs(rate - expected) <= 3.5 * np.sqrt(expected * (1 - expected) / runs)


@pytest.mark.parametrize("example, d, least", [("cauchy_scale", 200, 0.6), ("sparse_mean", 1000, 0.8),
                                               ("bernoulli_gaussian", 200, 0.98), ("dirichlet", 200, 0.98)])
def test_localization(example, d, least):
    raw, standardized, *_ = repeat(offline.located, 500, example, d).mean(0)
    published = {**offline.HEAVY_TAILED, **offline.LIGHT_TAILED}[example][offline.DIMENSIONS.index(d)]
    assert raw >= published - 0.02 and standardized >= least


@pytest.mark.parametrize("columns", ["independent", "autoregressive", "equicorrelated"])
def test_size_and_the_hac_warning(columns):
    permutation, hac, whitened, warned = repeat(offline.rejected, 1000, columns, 1).mean(0)
    assert_near(permutation, 0.05, 1000)
    if columns == "equicorrelated":
        assert warned >= 0.98
    else:
        assert_near(hac, 0.05, 1000)
        assert_near(whitened, 0.05, 1000)
        assert warned <= 0.02


def test_segment():
    assert repeat(offline.three_changes_found, 200).mean() >= 0.85
    for columns in ("independent", "equicorrelated"):
        assert_near(repeat(offline.any_change_found, 1000, columns).mean(), 0.05, 1000)


def test_confidence_set():
    cells = {example: repeat(offline.covered, 150, example) for example in offline.MARGINAL}
    assert np.mean([cell[:, 0] for cell in cells.values()]) >= 0.93
    assert cells["cauchy_location"][:, 1].max() <= 7


def test_contributions():
    assert repeat(offline.top_share, 100).mean() >= 0.6


def test_gaps():
    assert repeat(offline.located_with_gaps, 300).mean() >= 0.95


@one_then_long("pattern", crossed.GAP_PATTERNS)
def test_size_with_gaps(pattern):
    assert repeat(crossed.rejected_for_gaps, 2000, pattern).mean(0).max() <= 0.08


@pytest.mark.long
def test_awkward_data():
    cells = np.array([repeat(crossed.answers, 25, mix).mean(0) for mix in crossed.EVERY_MIX])
    found, given, invented, covered, differed, seen, events, alarmed = cells.T
    assert min(found.mean(), given.mean(), seen.mean(), events.mean()) >= 0.9
    assert min(found.min(), given.min(), seen.min(), events.min(), covered.min()) >= 0.7
    assert max(invented.mean(), differed.mean(), alarmed.mean(), 1 - covered.mean()) <= 0.08


def test_autocorrelation():
    assert repeat(offline.autocorrelation_warned, 200, 0.3, 0, "independent").mean(0).min() >= 0.95
    for shift in (0, 1):
        assert repeat(offline.autocorrelation_warned, 500, 0, shift, "independent").mean(0).max() <= 0.02
    assert repeat(offline.rejected_with_lag, 500, 0, 60)[:, 0].mean() <= 0.1
    assert repeat(offline.rejected_with_lag, 200, 0.3, 43).mean(0).min() >= 0.9


@one_then_long("columns", ["independent", "equicorrelated"])
def test_run_lengths(columns):
    self_calibrating, resample, *_ = repeat(online.run_lengths, 20, columns, 200, 8).mean(0)
    assert 500 <= self_calibrating <= 2000 and 300 <= resample <= 900


@one_then_long("rows, rho", [(500, 0), (2000, 0.5)])
def test_empirical_run_lengths(rows, rho):
    assert 350 <= repeat(online.empirical_run_length, 300, rows, rho, 3).mean() <= 750


@pytest.mark.parametrize("example, longest", [("cauchy_scale", 8), ("sparse_mean", 10)])
def test_delay(example, longest):
    delay, one_event = np.nanmean(repeat(online.delay_and_events, 100, example), 0)
    assert delay <= longest and one_event >= 0.95


def test_rivals_compute_what_they_claim():
    for seed in range(10):
        x = np.random.default_rng(seed).standard_normal((12, 5))
        kernel, projected = rivals.gaussian_kernel(rivals.squared_distances(x)), (x @ rivals._directions(5)).T
        splits = range(2, 11)
        assert rivals.mmd_scan(kernel) == max(
            splits, key=lambda t: kernel[:t, :t].mean() + kernel[t:, t:].mean() - 2 * kernel[:t, t:].mean())
        assert rivals.kernel_segmentation(kernel) == max(
            splits, key=lambda t: kernel[:t, :t].sum() / t + kernel[t:, t:].sum() / (12 - t))
        assert rivals.divisive_scan(rivals.squared_distances(x)) == max(
            splits, key=lambda t: t * (12 - t) * (2 * cdist(x[:t], x[t:]).mean() - pdist(x[:t]).mean()
                                                  - pdist(x[t:]).mean()))
        assert rivals.sliced_wasserstein_scan(x) == max(
            splits, key=lambda t: sum(wasserstein_distance(line[:t], line[t:]) for line in projected))


def assert_at_most(hits, rate):
    """The rate is a limit, so a sample may exceed it only by chance."""
    assert hits.sum() <= binom.ppf(0.999, hits.size, rate)


@one_then_long("n, d", [(120, 10), (120, 1), (120, 100), (120, 500), (200, 3)])
def test_detect_takes_no_noise_for_a_change(n, d):
    alarms = np.array([repeat(detection.false_alarm, 30, noise, n, d) for noise in detection.NOISES])
    for of_one_noise in alarms:
        assert_at_most(of_one_noise, 0.1)
    assert alarms.mean() <= 0.1


@pytest.mark.parametrize("noise, n, d", [("trend", 120, 100), ("heavy tails", 40, 500)])
def test_neither_the_end_of_a_trend_nor_a_late_shock_is_a_change(noise, n, d):
    assert_at_most(repeat(detection.false_alarm, 100, noise, n, d), 0.05)


@one_then_long("d, least", [(10, 0.9), (1, 0.7), (500, 0.9)])
def test_detect_finds_just_the_change(d, least):
    noises = [noise for noise in detection.NOISES if (noise, d) != ("slow factors", 500)]
    assert_at_most(1 - np.array([repeat(detection.found_alone, 30, noise, d) for noise in noises]), 1 - least)


def test_detect_loses_nothing_on_independent_rows():
    independent, detected, segmented = repeat(detection.in_independent_rows, 200, 1000, 0.2).T
    assert_at_most(1 - independent, 0.05)
    assert detected.mean() >= segmented.mean() - 0.02


def test_detect_separates_short_classes():
    assert repeat(detection.classes_found, 40).mean() >= 0.9


@pytest.mark.parametrize("noise, d, shift", [("independent", 10, 0.6), ("AR(1) 0.6", 10, 1.2)])
def test_the_intervals_of_detect_cover(noise, d, shift):
    covers, length = repeat(detection.interval_covers, 200, noise, d, shift).T
    assert np.isnan(covers).mean() <= 0.3 and np.nanmean(covers) >= 0.9 and np.nanmean(length) <= 12


@pytest.mark.parametrize("case", views.CASES)
def test_detect_sees_each_kind_and_keeps_its_level(case):
    tested, found, _, named = repeat(views.seen, 200, case).T
    if views.CASES[case][2] is None:
        assert_at_most(found, 0.05)
    elif tested.mean() > 0.5 and views.CASES[case][2] == "level":
        assert_at_most(1 - found, 1 - tested.mean() + 0.12)
    else:
        weaker = {"shifts of N(0, 0.3^2) under five factors": 0.4, "correlated columns spread by a fifth": 0.65}
        least = weaker.get(case, 0.95)
        assert_at_most(1 - found, 1 - least)
        assert named.mean() >= least - 0.15


@pytest.mark.parametrize("example, least", [("gaussian_mixture", 0.95), ("sparse_mean", 0.46), ("cauchy_scale", 0.95),
                                            ("same_marginals", 0.8), ("gaussian_scale", 0.95)])
def test_detect_locates_as_well_as_the_best(example, least):
    assert_at_most(1 - repeat(offline.located, 200, example, 200)[:, 2], 1 - least)


def test_detect_sees_a_jump_at_the_end():
    assert_at_most(1 - repeat(views.late_jump_seen, 60), 0.1)


@pytest.mark.long
@pytest.mark.parametrize("n, d", long_series.SHAPES)
def test_detect_finds_twenty_changes_in_a_long_series_and_none_in_its_noise(n, d):
    assert_at_most(1 - repeat(long_series.all_found, 20, n, d, long_series.CHANGES, 0), 0.15)
    for rho in (0, 0.9):
        assert_at_most(1 - repeat(long_series.all_found, 20, n, d, 0, rho), 0.1)


def test_the_summary_hides_no_cell_that_a_method_misses():
    header = ["example", "d", "paper", "`raw_location`", "`location`", "`detect`", *offline.PAPER_RIVALS,
              *offline.FAIR_RIVALS]
    table = Table(header, ([f"`{example}`", d, "1.00", *[Estimate(1, 0.01, 3)] * 8]
                           for example in {**offline.HEAVY_TAILED, **offline.LIGHT_TAILED} for d in offline.DIMENSIONS))
    table.rows[0][4] = Estimate(0.98, 0.01, 3)
    table.rows[4][5] = Estimate(0.5, 0.01, 3)
    table.rows[8][6:] = [Estimate(rate, 0.01, 3) for rate in (0.1, 0.4, 0.2, 0.3, 0)]
    figures = summary.locating(table)
    assert figures["solved"].count(",") == 8 and figures["deficit"] == "0.500"
    even = "1.000 / 1.000 / 1.000"
    assert [[row[0], *row[2:]] for row in figures["contested"].rows] == [
        ["`cauchy_location`", "1.000 / 0.980 / 1.000", even, even],
        ["`cauchy_scale`", even, "0.500 / 1.000 / **1.000**", even],
        ["`dirichlet`", even, even, "**1.000** / 1.000 / 0.400"]]


def alarms_at_a_shift(seed, noise, d):
    x = adaptive.QUIET[noise](np.random.default_rng(seed), 240, d)
    x[200:] += 10
    return dakscan.Monitor().run(x).alarm[200:].any()


@one_then_long("noises, least, most", [
    (list(adaptive.INDEPENDENT_ROWS), 400, 750), (["heavy tails", "trend", "slow factors"], 300, 1000),
    (["AR(1) 0.6", "random walk", "season"], 300, np.inf)])
def test_the_adaptive_monitor_keeps_its_run_length(noises, least, most):
    cells = [(noise, d) for noise in noises for d in (10, 200)]
    events, in_alarm = np.mean([repeat(adaptive.false_events, 4, *cell, 500) for cell in cells], axis=(0, 1))
    assert 1 / most <= events / adaptive.ROWS <= 1 / least and in_alarm <= 0.03

    # False events can be too rare to count, so the same noise must also let a plain change through.
    assert all(repeat(alarms_at_a_shift, 4, *cell).all() for cell in cells)


def test_a_faint_trend_in_many_columns_keeps_the_run_length():
    assert repeat(adaptive.false_events, 6, "trend", 200, 500)[:, 0].mean() <= adaptive.ROWS / 300


FAINT_CHANGES = {"shift under slow factors": 0.7, "shift under AR(1) 0.6, d = 10": 0.45}
PROMPT_CHANGES = dict(zip([change for change in adaptive.CHANGES if change not in FAINT_CHANGES],
                          (6, 18, 12, 10, 3, 5, 5, 5, 5, 5, 18, 2.5, 8), strict=True))


def each_prompt_change(failing=None):
    """Reviews of many dependent columns are slow."""
    marks = {change: [pytest.mark.long] * change.startswith("shift") for change in PROMPT_CHANGES}
    for change, reason in (failing or {}).items():
        marks[change].append(pytest.mark.xfail(strict=True, reason=reason))
    return pytest.mark.parametrize("change", [pytest.param(change, marks=own) for change, own in marks.items()])


@functools.cache
def first_events(change):
    return repeat(adaptive.first_event, 30, change).T


@each_prompt_change()
def test_the_adaptive_monitor_gives_one_event_promptly(change):
    delays, found, alone, _ = first_events(change)
    assert np.median(delays) <= PROMPT_CHANGES[change] and found.mean() >= 0.9 and alone.mean() >= 0.6


@each_prompt_change(failing={"`same_marginals`": "the first rows of a new factor often pass for a level or a spread"})
def test_the_adaptive_monitor_names_the_kind(change):
    *_, named = first_events(change)
    assert named.mean() >= 0.6


@pytest.mark.long
@pytest.mark.parametrize("change, least", FAINT_CHANGES.items())
def test_the_adaptive_monitor_often_finds_a_faint_change(change, least):
    assert_at_most(1 - repeat(adaptive.first_event, 30, change)[:, 1], 1 - least)


def test_the_accuracy_page_has_the_recorded_figures():
    page = (ROOT / "docs/accuracy.md").read_text()
    assert page == record.filled_in("accuracy.md.in"), "run make reproduce PARTS=page"


@pytest.mark.long
@pytest.mark.parametrize("name", record.STUDIES)
def test_a_recorded_study_is_current(name):
    design = {"runs": record.RUNS[name], "fingerprint": record.fingerprint(name)}
    assert record.recall(name)[0] == design, f"run make reproduce PARTS={name}"


def test_image_stream_example(tmp_path):
    output = run(sys.executable, ROOT / "examples/image_stream.py", cwd=tmp_path)
    assert "Synthetic" in output and re.findall(r"after row (\d+)", output) == ["100", "200"]
    assert int(re.search(r"paper's monitor is in alarm on (\d+)%", output)[1]) >= 30
    assert re.findall(r"alarms from row (\d+) to (\d+)", output) == [("102", "112"), ("202", "212")]
    frames = np.random.default_rng(0).poisson(20, (60, 30, 40))
    frames[35:, :15] += 9
    np.save(tmp_path / "own.npy", frames)
    output = run(sys.executable, ROOT / "examples/image_stream.py", "own.npy", cwd=tmp_path)
    assert set(re.findall(r"after row (\d+)", output)) == {"35"}
    assert (tmp_path / "image_stream.png").stat().st_size > 10_000
