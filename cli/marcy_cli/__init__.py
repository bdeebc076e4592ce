"""The marcy command."""
