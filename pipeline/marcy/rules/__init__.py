"""The market rules in force on a day."""
