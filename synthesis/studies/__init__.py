"""The papers' sweeps and tables, and the comparison, as data that any front end can draw."""
