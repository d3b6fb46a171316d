"""What is done with any realisations: summaries, checks, ranking and sections."""
