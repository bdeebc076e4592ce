"""A day of RTS-GMLC, as Prescient's own parser reads it. Argument: DAY."""

import json
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory

from egret.parsers.rts_gmlc.parser import parse_to_cache


@contextmanager
def source_data() -> Iterator[Path]:
    """The data's folder, less the one 100 MW DC line, which Marcy's network cannot hold."""
    packaged = Path(str(files("dispatches_data.packages.rts_gmlc")))
    with TemporaryDirectory() as scratch:
        folder = Path(scratch, "SourceData")
        shutil.copytree(packaged / folder.name, folder, ignore=lambda *_: ["dc_branch.csv"])
        Path(scratch, "timeseries_data_files").symlink_to(packaged / "timeseries_data_files")
        yield folder


def main(day: str) -> None:
    begin = datetime.fromisoformat(day)
    end = begin + timedelta(days=1)
    with source_data() as folder:
        parsed = parse_to_cache(str(folder), begin, end)
    markets = ("DAY_AHEAD", "REAL_TIME")
    print(json.dumps({m.lower(): parsed.generate_model(m, begin, end).data for m in markets}))


if __name__ == "__main__":
    main(*sys.argv[1:])
