"""Programs that time parts of Marcy. Each prints its figures as a last line of JSON."""
