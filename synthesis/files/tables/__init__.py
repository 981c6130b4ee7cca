"""Text and workbooks as tables of numbers."""
