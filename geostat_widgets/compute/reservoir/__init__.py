"""A reservoir's framework, its properties, and its volumes with their uncertainty."""
