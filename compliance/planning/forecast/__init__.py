"""The forecast of work and costs. `work` and `costs` are plain functions, and `queries` runs them on the database."""
