"""Layouts and elements, and each port's field in any direction."""
