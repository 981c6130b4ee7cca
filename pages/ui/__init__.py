"""Controls and panels that the pages share."""
