"""Whole studies as plain Python, and the state that widgets are built on. It draws nothing."""
