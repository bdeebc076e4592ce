"""The guard of tests/conftest.py, for the processes that tests start. Python imports it itself."""

import sys


def refuse_other_hosts(event, arguments):
    if event == "socket.getaddrinfo" and arguments[0] not in (
        None,
        "localhost",
        "127.0.0.1",
        "::1",
    ):
        raise RuntimeError(f"a test tried to reach {arguments[0]}, which is not loopback")


sys.addaudithook(refuse_other_hosts)
