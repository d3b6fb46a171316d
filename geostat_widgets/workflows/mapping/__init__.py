"""The mapping study: from a table of wells to a checked map, its realisations and its volumes."""
