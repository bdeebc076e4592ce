"""What decides a result. A day whose fingerprint is unchanged need not be cleared again."""

import hashlib
import json
from dataclasses import replace
from functools import cache
from importlib.metadata import version
from pathlib import Path

import marcy
import marcy_schemas
from marcy.store import Provenance

_LIBRARIES = ("highspy", "numpy", "pandas", "pyomo", "scipy")


def fingerprinted(provenance: Provenance, builds_on: str = "") -> Provenance:
    """Add a hash of the inputs, options and code. Where an input came from is not in it."""
    parts = {
        "mode": provenance.mode,
        "origin": provenance.origin,
        "options": provenance.options,
        "inputs": {file.name: file.sha256 for file in provenance.inputs},
        "builds_on": builds_on,
        "code": code_hash(),
    }
    digest = hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()
    return replace(provenance, fingerprint=digest)


@cache
def code_hash() -> str:
    """A hash of the pipeline, the dated rules among it, and of the versions that it solves with."""
    digest = hashlib.sha256(repr([version(name) for name in _LIBRARIES]).encode())
    for package in (marcy, marcy_schemas):
        root = Path(package.__path__[0])
        for path in sorted(path for path in root.rglob("*") if path.suffix in (".py", ".toml")):
            digest.update(path.relative_to(root).as_posix().encode() + b"\0" + path.read_bytes())
    return digest.hexdigest()
