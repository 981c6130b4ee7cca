"""The design file: its schema, how it is solved, and the result."""
