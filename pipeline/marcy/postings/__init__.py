"""NYISO's postings, byte for byte in its form, and the workbook that gathers them."""

from marcy.postings.publishing import publish

__all__ = ["publish"]
