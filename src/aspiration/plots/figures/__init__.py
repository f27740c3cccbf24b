"""A module for each figure, with `draw(table, context)`; `plots.catalog` lists them."""
