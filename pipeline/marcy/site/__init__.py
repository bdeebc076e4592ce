"""The download site: static pages under `--out`, and a server for them."""

from marcy.site.pages import day_page, update_site
from marcy.site.server import make_server

__all__ = ["day_page", "make_server", "update_site"]
