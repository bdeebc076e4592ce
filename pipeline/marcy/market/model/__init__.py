"""The one market model. Each module holds a family of constraints."""
