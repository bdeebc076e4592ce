"""Fixtures for every test: the shared data, the examples, and a guard on the network."""

import os
import runpy
from pathlib import Path

import pytest
from hypothesis import settings

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
GUARD = ROOT / "tests" / "loopback_only" / "sitecustomize.py"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


runpy.run_path(str(GUARD))
os.environ["PYTHONPATH"] = os.pathsep.join(
    filter(None, [str(GUARD.parent), os.environ.get("PYTHONPATH")])
)


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "nyiso").is_dir():
        pytest.skip("needs NYISO's files and the New York data in ../shared")
    return SHARED


@pytest.fixture(scope="session")
def examples():
    return ROOT / "examples"
