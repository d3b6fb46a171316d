"""The simulators, and the stores that they write to."""
