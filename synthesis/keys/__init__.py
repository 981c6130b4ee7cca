"""What the sections of a design are made of: value types, kinds, and their controls."""
