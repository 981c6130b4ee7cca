"""The parts of a page's body."""
