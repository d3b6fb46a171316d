"""The Workbench: from a spreadsheet of wells to a checked map, with no Python."""
