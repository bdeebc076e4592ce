"""The guard on the network. Only its audit event is raised here: no socket is opened."""

import subprocess
import sys

import pytest

LOOK_UP = ("socket.getaddrinfo", "not-loopback", 80, 0, 0, 0)


def test_the_guard_is_in_the_tests_own_process():
    with pytest.raises(RuntimeError, match="not loopback"):
        sys.audit(*LOOK_UP)


def test_the_guard_is_in_a_process_that_a_test_starts():
    command = [sys.executable, "-c", f"import sys; sys.audit{LOOK_UP}"]
    assert "not loopback" in subprocess.run(command, capture_output=True, text=True).stderr
