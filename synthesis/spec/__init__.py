"""What a design must hold, as values, and the one checker that measures it."""
