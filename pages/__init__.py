"""The app: one file a page, with what they share in ``ui``."""
