"""Names as people type them: matching them loosely, and suggesting the one that was meant."""

import difflib
import re
from collections.abc import Iterable

LONGEST_QUOTE = 60
MOST_LISTED = 12


def folded(name: str) -> str:
    """A name without its case, spaces and punctuation: `Max MW` and `max_mw` are one name."""
    return re.sub(r"[\W_]+", "", name.casefold())


def quoted(value: object) -> str:
    """A user's text, made short and printable enough for one line of a message."""
    text = "".join(c if c.isprintable() else " " for c in str(value)[: LONGEST_QUOTE + 1])
    return f'"{text}"' if len(text) <= LONGEST_QUOTE else f'"{text[:LONGEST_QUOTE]}..."'


def closest(name: str, known: Iterable[str]) -> str | None:
    """The known name that is most like this one, if any is."""
    by_fold = {folded(candidate): candidate for candidate in known}
    matches = difflib.get_close_matches(folded(name[:LONGEST_QUOTE]), by_fold, n=1)
    return by_fold[matches[0]] if matches else None


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence to end a message with: the likely name, or else the choices if they are few."""
    choices = list(known)
    if match := closest(name, choices):
        return f" Did you mean {quoted(match)}?"
    return f" Use one of: {', '.join(choices)}." if 0 < len(choices) <= MOST_LISTED else ""


def hours_in_words(hours: Iterable[int]) -> str:
    """Clock hours for a message: `hour 7`, or `hours 0 to 5, 23`."""
    ordered = sorted(set(hours))
    firsts = [hour for hour in ordered if hour - 1 not in ordered]
    lasts = [hour for hour in ordered if hour + 1 not in ordered]
    runs = (f"{a}" if a == b else f"{a} to {b}" for a, b in zip(firsts, lasts, strict=True))
    return f"hour{'s' * (len(ordered) > 1)} {', '.join(runs)}"
