"""Python and R have the same functions, arguments, defaults and fields, and keep those of the latest release."""

import dataclasses
import inspect
import re

import pytest

import dakscan
from support import FIXTURES, ROOT, run

STORED = (dakscan.Accumulator, dakscan.Calibration, dakscan.Monitor)
PUBLIC = {name: getattr(dakscan, name) for name in dakscan.__all__}

# R's classes are named for the function, as is usual there.
R_CLASSES = {"ChangeTest": "test"}

# What only one language has: scikit-learn's protocol, and the two fields that make an htest.
PYTHON_ONLY = ("Segmenter",)
R_ONLY = {"p.value", "data.name"}


def snake(name):
    return R_CLASSES.get(name) or re.sub(r"(?<=[a-z])(?=[A-Z])", "_", name).lower()


def literal(value):
    return "NULL" if value is None else f'"{value}"' if isinstance(value, str) else f"{value:g}"


def signature(function, owner=None):
    return [(owner if name == "self" else name) + ("" if item.default is item.empty else f"={literal(item.default)}")
            for name, item in inspect.signature(function).parameters.items()]


def python_surface():
    """In R's names: the arguments of each function, the fields of each result, and the warning classes."""
    surface = {f"function dak_{name}": signature(item) for name, item in PUBLIC.items() if inspect.isfunction(item)}
    for name in ("top", "significant"):
        surface[f"function dak_contributions_{name}"] = signature(getattr(dakscan.Contributions, name), "contributions")
    for name in ("effects", "segments", "fitted"):
        surface[f"function dak_detect_{name}"] = signature(getattr(dakscan.Detection, name), "detection")
    surface["function dak_run_events_frame"] = signature(dakscan.Run.events_frame, "run")
    surface["function dak_event_effects"] = signature(dakscan.AdaptiveEvent.effects, "event")
    for owner in STORED:
        kind, members = snake(owner.__name__), [pair for pair in inspect.getmembers(owner) if pair[0][0] != "_"]
        surface |= {f"function dak_{kind}_{name}": signature(item, kind) for name, item in members if callable(item)}
        surface[f"fields dak_{kind}"] = sorted(name for name, item in members if isinstance(item, property))
        if owner is not dakscan.Calibration:
            surface[f"function dak_{kind}"] = signature(owner)
    for name, item in PUBLIC.items():
        if dataclasses.is_dataclass(item) and name not in PYTHON_ONLY:
            surface[f"fields dak_{snake(name)}"] = sorted(field.name for field in dataclasses.fields(item))
    surface["warnings all"] = sorted(snake(kind.__name__) for kind in dakscan.DakWarning.__subclasses__())
    return surface


def python_only_surface():
    """Which arguments may be given by position, and the names that R has no twin for."""
    surface = {"python names": sorted(PUBLIC), "python Segmenter": signature(dakscan.Segmenter)}
    for name, item in PUBLIC.items():
        if inspect.isclass(item) and not issubclass(item, Exception):
            surface[f"members {name}"] = sorted(member for member in dir(item) if member[0] != "_")
        if inspect.isfunction(item):
            surface[f"positional {name}"] = list(inspect.getfullargspec(item).args)
    return surface


def parse(text):
    return {" ".join(line.split()[:2]): line.split()[2:] for line in text.splitlines()}


@pytest.fixture(scope="module")
def r_surface():
    surface = parse(run("Rscript", ROOT / "tests/drivers/surface.R"))
    return {key: words if key.startswith("function") else sorted(set(words) - R_ONLY) for key, words in surface.items()}


def test_python_and_r_agree(r_surface):
    assert python_surface() == r_surface


def test_the_released_surface_is_kept(r_surface):
    for surface in (python_surface(), r_surface):
        surface = surface | python_only_surface()
        for key, released in parse((FIXTURES / "surface.txt").read_text()).items():
            if key.startswith(("function", "positional", "python Segmenter")):
                assert surface[key][:len(released)] == released
                assert key.startswith("positional") or all("=" in added for added in surface[key][len(released):])
            else:
                assert set(released) <= set(surface[key])


def test_the_estimator_has_the_parameters_of_segment():
    assert signature(dakscan.Segmenter) == signature(dakscan.segment)[1:]
