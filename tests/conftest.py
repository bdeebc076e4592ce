"""Fixtures for every test: the shared data, the examples, and a guard on the network."""

import ipaddress
import sys
from pathlib import Path

import pytest
from hypothesis import settings

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def refuse_other_hosts(event, arguments):
    if event == "socket.getaddrinfo":
        host = arguments[0]
    elif event == "socket.connect" and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    else:
        return
    try:
        allowed = host in (None, "localhost") or ipaddress.ip_address(host).is_loopback
    except ValueError:
        allowed = False
    if not allowed:
        raise RuntimeError(f"a test tried to reach {host}, which is not loopback")


sys.addaudithook(refuse_other_hosts)


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "nyiso").is_dir():
        pytest.skip("needs NYISO's files and the New York data in ../shared")
    return SHARED


@pytest.fixture(scope="session")
def examples():
    return ROOT / "examples"
