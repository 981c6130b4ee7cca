"""The strongest beam under ceilings on the pattern, on any array and at any size."""
