"""One module a method: geometry and numbers in, weights out."""
