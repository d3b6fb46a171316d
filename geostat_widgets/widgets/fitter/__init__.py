"""The VariogramFitter."""
