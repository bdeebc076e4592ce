import os
import shutil
from pathlib import Path

import pytest

from tests.run.commands import DAY, TINY, done


@pytest.fixture(scope="session", autouse=True)
def child_processes_stay_on_loopback():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(Path(__file__).with_name("loopback_only")), os.pathsep)
        yield


@pytest.fixture(scope="session")
def cleared_pocket(tmp_path_factory):
    """The folder, and the output, of one run of both markets. Tests only read it."""
    out = tmp_path_factory.mktemp("pocket") / "out"
    return out, done("run", DAY, *TINY, "--out", out)


@pytest.fixture
def out(cleared_pocket, tmp_path):
    """A copy of that folder, to run in again."""
    return shutil.copytree(cleared_pocket[0], tmp_path / "out")
