"""The reservoir study: from logs and surfaces to a 3D model, its blind wells and its volumes."""
