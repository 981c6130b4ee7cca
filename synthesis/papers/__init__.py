"""The five papers' presets, sweeps and tables, as data."""
