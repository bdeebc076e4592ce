"""Marcy's Dagster assets, checks, resources and schedules."""
