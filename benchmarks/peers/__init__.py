"""Programs that run in the peers' environment. Each prints its figures as a last line of JSON."""
