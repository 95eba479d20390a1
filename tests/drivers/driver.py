"""Runs cases through the Python binding. See README.md."""

import datetime
import struct
import warnings

import numpy as np

import dakscan

CODES = {"midrank": 0, "strict": 1, "raise": 0, "omit": 1,
         "permutation": 1, "hac": 2, "whitened": 3, "resample": 4, "empirical": 5,
         "independent": 1, "dependent": 2, "distribution": 0, "level": 1, "spread": 2,
         "dependence": 3, "few_columns": 4, "slope": 5, "ramp": 6, "frozen": 7, "missing": 8}
SETTINGS = "method ties nan_policy window columns arl threshold sigma seed".split()
SKIPPED = {"label", "labels", "start_label", "names"}


def parse(name, value):
    if name in ("x", "reference"):
        numbers = np.fromfile(value)
        return numbers[2:].reshape(numbers[:2].astype(int))
    try:
        return float(value)
    except ValueError:
        return value


def lines(path, value):
    if hasattr(value, "to_dict"):
        value = value.to_dict()
    if isinstance(value, dict):
        return [line for name, item in value.items() if name not in SKIPPED and not (name == "event" and item is None)
                for line in lines(f"{path}.{name}", item)]
    if path.endswith((".events", ".changes", ".effects", ".segments", ".discoveries", ".unusable")):
        return [line for item in value for line in lines(path, item)]
    if path.endswith((".summary", ".reason")):
        return [f"{path} {value}"]
    if isinstance(value, bytes):
        return [f"{path} {value.hex()}"]
    numbers = np.ravel(np.array(CODES[value] if isinstance(value, str) else value, dtype=float))
    if path.endswith(".location"):
        numbers[numbers < 0] = np.nan
    return [path + "".join(" nan" if np.isnan(number) else " " + struct.pack(">d", number).hex() for number in numbers)]


def days(x, hole):
    if hole is None:
        return None
    rows = np.arange(len(x))
    return np.datetime64("2024-01-01") + rows + 20 * (rows >= hole)


def detect(x, hole=None, **options):
    fields = dakscan.detect(x, **{"time": days(x, hole)} | options).to_dict()
    del fields["locations"]
    return fields | {"alternative": fields["alternative"] or []}


def records(columns, names):
    return [dict(zip(names.split(), cells)) for cells in zip(*(columns[name] for name in names.split()))]


def effects(x, hole=None, **options):
    found = dakscan.detect(x, time=days(x, hole), **options)
    table = found.effects()
    names = ("location column before after difference difference_low difference_high percent slope_before slope_after "
             "spread_ratio q_value summary")
    return {"effects": records(vars(table) | {"summary": table._context["summaries"]}, names),
            "segments": records(vars(found.segments()), "start end rows column level slope spread"),
            "fitted": found.fitted()}


def each(x, length=None, **options):
    found = dakscan.detect_each(x, by=length and np.arange(len(x)) // int(length), **options)
    columns = vars(found) | {"summary": found._context["summaries"], "column": found.column or [0] * len(found.series)}
    return {"discoveries": records(columns, "series location kind column before after percent summary p_value q_value"),
            "unusable": [{"series": name, "reason": reason} for name, reason in found.unusable.items()]}


def replicates(x, singles, **options):
    rows = np.arange(len(x))
    return detect(x, time=np.where(rows < singles, rows, singles + (rows - singles) // 3), **options)


def watch(x, reference=None, state=None, **options):
    results = {}
    if state is not None:
        monitor = dakscan.Monitor.load(state)
    elif reference is not None:
        calibration = dakscan.Calibration.from_bytes(dakscan.calibrate(reference, **options).to_bytes())
        results["settings"] = {name: getattr(calibration, name) for name in SETTINGS}
        monitor = dakscan.Monitor(calibration)
    else:
        monitor = dakscan.Monitor(**options)
    return {**results, "run": monitor.run(x), "step": monitor.step(x[-1]), "scan": monitor.scan(),
            "bytes": monitor.to_bytes()}


def resume(x, rows, **options):
    days = [datetime.date(1970, 1, 1) + datetime.timedelta(row + 20 * (row >= rows)) for row in range(len(x))]
    monitor = dakscan.Monitor(**options)
    monitor.run([dict(zip("abcd", row)) for row in x[:int(rows)]], time=days[:int(rows)])
    monitor = dakscan.Monitor.from_bytes(monitor.to_bytes())
    run = monitor.run([dict(zip("dcb", row[::-1])) for row in x], time=days).to_dict()
    for event in run["events"]:
        event |= {"columns": list(map("abcd".index, event["columns"]))} if "columns" in event else {}
    return {"run": run, "bytes": monitor.to_bytes()}


def blocks(x, ties="midrank", nan_policy="raise", **options):
    left, right = (dakscan.Accumulator(ties=ties, nan_policy=nan_policy).add(part) for part in (x[:, :7], x[:, 7:]))
    sums = left.merge(dakscan.Accumulator.from_bytes(right.to_bytes()))
    return {"test": dakscan.test(sums, **options), "segment": dakscan.segment(sums), "detect": detect(sums),
            "confidence_set": dakscan.confidence_set(sums), "scan": dakscan.scan(sums), "bytes": sums.to_bytes()}


def overrule(x, **options):
    sums = dakscan.Accumulator(ties="strict").add(x)
    return {"named": dakscan.scan(sums, **options), "unnamed": dakscan.scan(sums)}


def two_sample(x, location, **options):
    return dakscan.two_sample(x[:int(location)], x[int(location):], **options)


def run_case(operation, *words):
    arguments = {name: parse(name, value) for name, value in (word.split("=", 1) for word in words)}
    function = globals().get(operation) or getattr(dakscan, operation)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = function(**arguments)
        except dakscan.DakError as error:
            row, column = (0 if place is None else place + 1 for place in (error.row, error.column))
            return [f"error {error}", f"place {row} {column}"]
    return [f"warning {warning.message}" for warning in caught] + lines("result", result)


def run(path):
    with open(path) as cases:
        return "\n".join(f"{number} {line}" for number, case in enumerate(cases) for line in run_case(*case.split()))
