"""The KrigingExplorer."""
