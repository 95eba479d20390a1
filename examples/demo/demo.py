"""Tests the Golub leukemia data (27 ALL patients, then 11 AML), and steps a monitor until it alarms."""

import sys

import numpy as np

import dakscan

print(f"{dakscan.build_info().vector_build} build")

result = dakscan.test(np.loadtxt(sys.argv[1]))
print(f"Golub: a change after patient {result.location}, p = {result.p_value:g}, z = {result.statistic:.17g}")

monitor = dakscan.Monitor()
for row in dakscan.simulate("cauchy_scale", n=120, location=70):
    step = monitor.step(row)
    if step.alarm:
        print(f"Monitor: alarm at row {step.time}, for a change after row {step.location}")
        break
