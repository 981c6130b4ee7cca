"""Beams other than a pencil: what their main lobe is, and which metrics they have."""
