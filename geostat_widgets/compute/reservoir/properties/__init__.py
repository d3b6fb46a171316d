"""From logs to a 3D model: the steps, the recipe that holds them, and blind wells."""
