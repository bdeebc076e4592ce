"""`dam_summary.json` and `rt_summary.json`: what was cleared, from what, and how well."""

import json
from importlib.metadata import version

from marcy.store import codec
from marcy.store.results import Manifest, Results


def summarize(results: Results, manifest: Manifest, fallbacks: tuple[str, ...]) -> bytes:
    """The summary of a cleared market. It holds no time of day, so a rerun gives the same bytes."""
    provenance, outcome = manifest.provenance, manifest.outcome
    assert outcome is not None
    summary = {
        "format": codec.FORMAT,
        "marcy": version("marcy"),
        "simulated": True,
        "day": results.day.isoformat(),
        "market": results.market,
        "production_cost": outcome.production_cost,
        "mip_gap": outcome.mip_gap,
        "mode": provenance.mode,
        "origin": provenance.origin,
        "case": provenance.case,
        "options": provenance.options,
        "inputs": {file.name: file.sha256 for file in provenance.inputs},
        "addresses": {file.name: file.address for file in provenance.inputs if file.address},
        "fallbacks": list(dict.fromkeys((*fallbacks, *provenance.notes))),
        "notes": outcome.notes,
        "fingerprint": provenance.fingerprint,
        "result_id": manifest.result_id,
        "day_ahead_id": manifest.day_ahead_id,
    }
    return json.dumps(summary, indent=2).encode() + b"\n"
