"""Notebooks, executed and rendered as linked pages."""
