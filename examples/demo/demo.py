"""Looks for changes in the Nile's flow and in Mauna Loa's CO2, tests the Golub leukemia data (27 ALL patients, then 11
AML), and steps a monitor until it alarms. It reads the three from standard input."""

import sys

import numpy as np

import dakscan

print(f"{dakscan.build_info().vector_build} build")

nile, co2, golub = np.split(np.array(sys.stdin.read().split(), float), [100, 100 + 468])
for name, series in (("Nile", nile), ("CO2", co2)):
    found = dakscan.detect(series)
    print(f"{name}: {found.serial} rows{' that drift' if found.drifts else ''}, p = {found.p_value:.17g}")
    for change in found.changes:
        print(f"  a change after row {change.location}, from {change.low} to {change.high}")
    if not found.changes:
        print("  no abrupt change")

result = dakscan.test(golub.reshape(38, 3051))
print(f"Golub: a change after patient {result.location}, p = {result.p_value:g}, z = {result.statistic:.17g}")

monitor = dakscan.Monitor()
for row in dakscan.simulate("cauchy_scale", n=120, location=70):
    step = monitor.step(row)
    if step.alarm:
        print(f"Monitor: alarm at row {step.time}, for a change after row {step.location}")
        break
