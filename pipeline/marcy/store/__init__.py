"""Everything that a run keeps under `--out`.

A market's results are built up in a `Draft`, which no reader sees, and replace the day's earlier
results only when `marcy.postings.publish` is given the checked draft.
"""

from marcy.store.draft import Draft
from marcy.store.files import write_atomically
from marcy.store.provenance import InputFile, Provenance
from marcy.store.results import NotStored
from marcy.store.store import Store

__all__ = ["Draft", "InputFile", "NotStored", "Provenance", "Store", "write_atomically"]
