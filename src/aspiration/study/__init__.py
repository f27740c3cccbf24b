"""A study: its config, grids, cached solves, tables, validation and provenance."""
