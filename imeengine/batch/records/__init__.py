"""Kinds of file in which only one value of each record is converted, and all else is kept."""
