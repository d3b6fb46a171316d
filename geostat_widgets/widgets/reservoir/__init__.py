"""The widgets of the 3D reservoir model."""
