"""An open NYISO market, from public inputs to public postings."""
