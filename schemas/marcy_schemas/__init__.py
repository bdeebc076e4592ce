"""Pandera schemas: NYISO's inputs, the case, results and postings."""
