"""The entry point: gathers the commands, and turns expected failures into exit statuses."""

import importlib
import pkgutil
import sys

import typer

from marcy.errors import InputError, MarcyError
from marcy_cli import commands


def build_app() -> typer.Typer:
    """The command line, with every module of `commands` registered."""
    app = typer.Typer(
        help="An open NYISO market, from public inputs to public postings.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
    )
    app.callback()(lambda: None)
    for module in pkgutil.iter_modules(commands.__path__):
        importlib.import_module(f"{commands.__name__}.{module.name}").register(app)
    return app


def main() -> None:
    """Exit with 0 when done, 1 when a day failed and 2 for bad input or usage."""
    try:
        build_app()()
    except (MarcyError, OSError) as error:
        print(f"marcy: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
