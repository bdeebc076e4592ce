"""The Day-Ahead and Real-Time markets, cleared on one model."""
