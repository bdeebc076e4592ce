"""The options of `marcy run`, as run configuration, and the day's run that they open."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from datetime import date
from pathlib import Path
from typing import Any, Literal, Self
from urllib.parse import quote

import dagster as dg
from pydantic import Field, PrivateAttr, create_model

from marcy.errors import InputError, MarcyError
from marcy.run import DayRun, Options, load_setup

SITE_URL = "http://127.0.0.1:3001"
_PATHS = ("out", "case", "rules", "fuel_prices", "events")

OpenDay = Callable[[Options, date], DayRun]


def open_afresh(options: Options, day: date) -> DayRun:
    """A day's run, on the case and other files as they are now."""
    return DayRun(load_setup(options, day), day)


def _option(default: Any, description: str) -> Any:
    return Field(default=default, description=description)


class Marcy(dg.ConfigurableResource):
    """The options of `marcy run`. One that is left out takes that command's default."""

    source: str | None = _option(None, "A URL or folder laid out as NYISO's sites are, or demo.")
    out: str = _option("postings", "The folder that holds everything that a run stores.")
    case: str | None = _option(None, "A folder of tables, or a workbook. New York if left out.")
    market: str | None = _option(None, "dam or both.")
    reserves: Literal["dynamic", "static"] = _option("dynamic", "The reserve requirements.")
    lbmp: Literal["bid-load", "with-reserves"] = _option("bid-load", "What the LBMP prices.")
    rules: str | None = _option(None, "A TOML file that overrides the rules in force.")
    mode: str | None = _option(None, "backcast or forecast.")
    fuel_prices: str | None = _option(None, "A table of date, fuel and price.")
    events: str | None = _option(None, "A table of real-time events.")
    calibration: str | None = _option(None, "recent or none.")
    force: bool = _option(False, "Clear again even if nothing changed, or in another mode.")
    site_url: str = _option(SITE_URL, "Where the download site is served, for the links here.")
    wait_minutes: float = _option(
        0.0, "How long to keep asking for a file that NYISO is late with."
    )

    open_day: dg.ResourceDependency[OpenDay]

    _runs: dict[date, DayRun] = PrivateAttr(default_factory=dict)
    _open: ExitStack = PrivateAttr(default_factory=ExitStack)

    @contextmanager
    def yield_for_execution(self, context: dg.InitResourceContext) -> Iterator[Self]:
        with self._open:
            yield self

    @contextmanager
    def day(self, context: dg.AssetExecutionContext) -> Iterator[DayRun]:
        """The run of the step's day. An expected failure ends the step with its message."""
        day = date.fromisoformat(context.partition_key)
        try:
            if day not in self._runs:
                self._runs[day] = self._open.enter_context(self.open_day(self._options(), day))
            yield self._runs[day]
        except (MarcyError, OSError) as error:
            bad_input = isinstance(error, InputError)
            metadata = {"bad_input": bad_input}
            raise dg.Failure(str(error), metadata, allow_retries=not bad_input) from None

    def link(self, path: Path) -> dg.UrlMetadataValue:
        """The download site's address for a file under `out`."""
        route = quote(path.absolute().relative_to(Path(self.out).absolute()).as_posix())
        return dg.MetadataValue.url(f"{self.site_url.rstrip('/')}/{route}")

    def retry_while_late(self, message: str) -> None:
        """Have the step tried again, if this run is one that waits."""
        if self.wait_minutes > 0:
            tries = max(round(self.wait_minutes / 5), 1)
            seconds = 60 * self.wait_minutes / tries
            raise dg.RetryRequested(tries, seconds) from dg.Failure(message)

    def _options(self) -> Options:
        given = {name: getattr(self, name) for name in Options.__dataclass_fields__}
        given |= {name: Path(given[name]) for name in _PATHS if given[name]}
        return Options(**given)


def with_defaults(open_day: OpenDay, defaults: Mapping[str, Any]) -> Marcy:
    """The resource, with other defaults for some options.

    They go on a subclass, because Dagster drops every value given to a resource's constructor
    as soon as a run's configuration sets any one option.
    """
    given = Marcy(open_day=open_day, **defaults)
    changed: dict[str, Any] = {
        name: (field.annotation, Field(getattr(given, name), description=field.description))
        for name, field in Marcy.model_fields.items()
        if name in defaults
    }
    return create_model("Marcy", __base__=Marcy, __doc__=Marcy.__doc__, **changed)(
        open_day=open_day
    )


def configuration(options: Options) -> dict[str, Any]:
    """The options as the resource takes them, meaning the same from any working folder."""
    given = {name: value for name, value in vars(options).items() if value is not None}
    paths = {name: str(Path(given[name]).absolute()) for name in _PATHS if name in given}
    source = options.source
    if source is not None and source != "demo" and "://" not in source:
        paths["source"] = str(Path(source).expanduser().absolute())
    return given | paths
