"""Answers in the data's own units: effects, many series, and lists of columns."""

import io
import pickle

import dask.array
import numpy as np
import pandas as pd
import pytest
import xarray
from scipy import stats

import dakscan
from support import FIXTURES

ROWS = np.arange(120)
DAYS = pd.date_range("2024-01-01", periods=120, name="day")
STEP = pd.Series(41.2 + 3.8 * (ROWS >= 70) + np.random.default_rng(0).standard_normal(120) / 10, DAYS, name="ms")
WIDE = pd.DataFrame(np.random.default_rng(1).standard_normal((120, 12)) + 50, DAYS).add_prefix("s")
WIDE.iloc[40:, 3] += 15
WIDE.iloc[90:, 8] -= 5
LONG = WIDE.reset_index().melt("day", var_name="name")
GENES = pd.DataFrame(np.random.default_rng(2).standard_normal((40, 500))).add_prefix("g")
GENES.iloc[15:, :20] += 3


def test_the_printout_and_the_tables_say_how_much():
    found = dakscan.detect(STEP)
    assert "rose from 41.2 to 45.0 (+9%)" in repr(found) and "(+9%)" in found.effects()._repr_html_()
    effects, segments = found.effects().to_frame(), found.segments().to_frame()
    assert " ".join(effects) == ("location label column before after difference difference_low difference_high "
                                 "percent slope_before slope_after spread_ratio q_value")
    assert effects.loc[0, ["location", "label", "column"]].tolist() == [70, DAYS[70], "ms"]
    assert effects.difference_low[0] < 3.8 < effects.difference_high[0]
    assert segments[["start", "end", "rows"]].values.tolist() == [[0, 70, 70], [70, 120, 50]]
    assert segments.end_label.tolist() == [DAYS[69], DAYS[119]] and "2024-03-10" in repr(found.segments())
    assert segments.level.tolist() == pytest.approx([STEP[:70].mean(), STEP[70:].mean()])


def test_no_change_has_no_effects_and_one_segment():
    found = dakscan.detect(STEP[:70].to_numpy())
    assert found.effects().to_frame().shape == (0, 13) and "0 changes" in repr(found.effects())
    assert list(found.segments().to_frame()) == "start end rows column level slope spread".split()


@pytest.mark.parametrize("x", [
    STEP, STEP.rename(None), STEP.to_frame(), STEP.to_numpy(), STEP.to_numpy()[:, None],
    np.multiply.outer(STEP.to_numpy(), np.arange(1, 13).reshape(3, 4)),
    xarray.DataArray([STEP, -STEP], {"side": ["a", "b"], "time": DAYS.values}, ["side", "time"]),
], ids=lambda x: f"{type(x).__name__}{x.shape}")
def test_the_fit_is_shaped_and_labelled_like_the_data(x):
    fitted = pickle.loads(pickle.dumps(dakscan.detect(x))).fitted()
    assert type(fitted) is type(x) and fitted.shape == (x - fitted).shape == x.shape
    assert getattr(fitted, "name", None) == getattr(x, "name", None)
    assert np.abs(np.asarray(fitted / x) - 1).max() < 0.01


def test_slopes_are_for_each_step_of_the_times_and_replicates_share_a_fit():
    days = np.repeat(ROWS[ROWS % 10 != 4], 2)
    x = pd.DataFrame({"at": days, "y": days / 2 + 20 * (days >= 60) + np.random.default_rng(0).standard_normal(216)})
    found = dakscan.detect(x, time="at")
    assert found.effects().slope_before == pytest.approx([0.5], abs=0.02) and found.effects(x) == found.effects()
    assert found.segments().end.tolist() == [108, 216]
    assert found.fitted().y.values[::2].tolist() == found.fitted().y.values[1::2].tolist()


def test_a_result_keeps_a_copy():
    x = WIDE.to_numpy().copy()
    found = dakscan.detect(x)
    x[:] = 0
    assert len(found.effects()) == 24 and found.effects() == found.effects(WIDE.to_numpy())


def test_large_data_is_not_kept_and_can_be_given_again():
    x = np.random.default_rng(0).standard_normal((20, 100_001))
    x[10:, 500:2500] += 3
    found = dakscan.detect(x)
    assert len(pickle.dumps(found)) < 50_000 and "only 30 of the 100001" in repr(found.effects())
    assert set(found.changes[0].columns) <= set(found.effects().column)
    with pytest.raises(dakscan.DakError, match="pass the data as x"):
        found.fitted()
    assert found.effects(x[:, 490:510]).difference[:10].mean() == pytest.approx(3, abs=0.5)
    with pytest.raises(dakscan.DakError, match="the data is 19 x 3.*pass the same data"):
        found.effects(x[1:, :3])


def test_sums_and_released_results_ask_for_the_data():
    released = pickle.loads((FIXTURES / "format_2/results.pickle").read_bytes()).values()
    from_sums = dakscan.detect(dakscan.Accumulator().add(GENES))
    for found in (from_sums, next(item for item in released if isinstance(item, dakscan.Detection))):
        for method in (found.effects, found.segments, found.fitted):
            with pytest.raises(dakscan.DakError, match="keeps no data"):
                method()
    assert set(from_sums.effects(GENES).column[:20]) == set(GENES.columns[:20])


def test_each_series_is_searched_alone_in_a_wide_table_or_a_long_one():
    found = dakscan.detect_each(WIDE)
    table = found.to_frame()
    assert " ".join(table) == "series location label kind before after percent p_value q_value"
    assert table[["series", "location"]].values.tolist() == [["s3", 40], ["s8", 90]]
    assert table.percent.tolist() == pytest.approx([30, -10], abs=1) and table.label[0] == DAYS[40]
    assert pickle.loads(pickle.dumps(found))["s3"] == dakscan.detect(WIDE.s3) and found["s0"].locations == []
    assert found["s3"].effects().before[0] == table.before[0] and "2 changes in 2 of 12 series" in repr(found)

    shuffled = LONG.sample(frac=1, random_state=0)
    for long in (dakscan.detect_each(shuffled, by="name"),
                 dakscan.detect_each(LONG.set_index(["name", "day"]), by="name"),
                 dakscan.detect_each(LONG[["value"]], by=LONG.name, time=LONG.day)):
        pd.testing.assert_frame_equal(long.to_frame(), table)
    from_file = dakscan.detect_each(pd.read_csv(io.StringIO(shuffled.to_csv(index=False))), by="name")
    assert from_file.label == ["2024-02-10", "2024-03-31"]


def test_series_may_differ_in_their_times_and_have_several_keys_and_columns():
    x = LONG[(LONG.name != "s3") | (LONG.index % 120 >= 10)].assign(host=1, flat=0.0)
    found = dakscan.detect_each(x, by=["name", "host"], at="2024-02-10")
    assert (found.series[0], found.location[0], found.label[0], found.column[0]) == (("s3", 1), 30, DAYS[40], "value")
    assert found["s3", 1].locations == [30]


def test_a_column_that_counts_the_runs_is_noticed_within_a_series():
    x = LONG.assign(day=LONG.index % 120)
    with pytest.warns(dakscan.MisreadTableWarning, match="'day'"):
        dakscan.detect_each(x, by="name")
    assert dakscan.detect_each(x, by="name", time="day").label == [40, 90]


def test_an_unusable_series_is_listed_and_stops_nothing():
    found = dakscan.detect_each(WIDE.assign(empty=np.nan, words="timeout"))
    assert found.series == ["s3", "s8"] and list(found.unusable) == ["empty", "words"]
    assert "4 observed values" in found.unusable["empty"] and "words was not searched" in repr(found)
    with pytest.raises(dakscan.DakError, match="could not be searched.*timeout"):
        found["words"]
    short = pd.concat([LONG, LONG[:2].assign(name="new")])
    assert "at least 4 rows" in dakscan.detect_each(short, by="name").unusable["new"]
    assert "is not the label" in dakscan.detect_each(short, by="name", at="2024-02-10").unusable["new"]


@pytest.mark.parametrize("x, options, words", [
    (LONG, {"by": "nome"}, "by must name columns"), (WIDE, {"fdr": 5}, "fdr must be"),
    (LONG, {}, "long format"),
    (LONG.assign(name=LONG.name.where(LONG.index != 4)), {"by": "name"}, "key of row 5"),
    (WIDE.rename(columns={"s1": "s0"}), {}, "'s0' is repeated"), (LONG[:0], {"by": "name"}, "no rows"),
])
def test_bad_input_to_detect_each_is_named(x, options, words):
    with pytest.raises(dakscan.DakError, match=words):
        dakscan.detect_each(x, **options)


def test_a_gene_list_has_differences_and_tests():
    parts = dakscan.contributions(GENES)
    listed = parts.significant().to_frame()
    assert list(listed)[:5] == ["name", "difference", "average", "p_value", "q_value"]
    assert set(listed.name[:20]) == set(GENES.columns[:20]) and listed.p_value.is_monotonic_increasing
    assert parts.differences == pytest.approx(GENES[15:].mean() - GENES[:15].mean())
    assert f"{len(listed)} of 500 columns differ" in repr(parts) and len(parts.significant(1)) == 500
    exact = stats.mannwhitneyu(GENES[:15], GENES[15:], method="exact").pvalue
    is_shift = (exact < 0.02) & (np.abs(parts.shift) < 0.99)
    assert is_shift.sum() > 5 and 0.9 * parts.p_values[is_shift] == pytest.approx(exact[is_shift], rel=0.1)


def test_a_location_that_chance_chose_is_paid_for():
    sought = dakscan.contributions(GENES.iloc[:, 20:])
    given = dakscan.contributions(GENES.iloc[:, 20:], sought.location)
    assert sought.sought and not given.sought and sought.p_values.min() > 10 * given.p_values.min()
    assert "allow for every split" in repr(sought)


def test_groups_may_be_in_any_order():
    labelled = GENES.assign(kind=["ALL"] * 15 + ["AML"] * 25).sample(frac=1, random_state=0)
    parts, expected = dakscan.contributions(labelled, groups="kind"), dakscan.contributions(GENES, 15)
    assert parts.q_values == pytest.approx(expected.q_values) and "AML against ALL" in repr(parts)
    turned = dakscan.contributions(labelled[GENES.columns], groups=pd.Categorical(labelled.kind, ["AML", "ALL"]))
    assert turned.differences == pytest.approx(-expected.differences)
    with pytest.raises(dakscan.DakError, match="transpose"):
        dakscan.contributions(GENES.T, groups=labelled.kind)
    with pytest.raises(dakscan.DakError, match="two distinct values, not 40"):
        dakscan.contributions(GENES, groups=range(40))


@pytest.mark.parametrize("x", [GENES, GENES.iloc[:, 20:], GENES.cumsum(), GENES * 0],
                         ids=["change", "none", "dependent", "constant"])
@pytest.mark.parametrize("location", [None, 15])
def test_blocks_give_the_list_of_the_whole(x, location):
    blocks = dask.array.from_array(x.to_numpy(), chunks=(-1, 77))
    assert dakscan.contributions(blocks, location) == dakscan.contributions(x.to_numpy(), location)
