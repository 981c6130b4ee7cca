"""The sidebar: widgets that edit a design."""
