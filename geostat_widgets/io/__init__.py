"""Reading and writing tables, grids, lines, logs, seismic cubes, models and projects."""
