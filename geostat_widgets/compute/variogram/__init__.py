"""Variograms: models (`model`, `structures`), measured ones (`experimental`), and `fitting`."""
