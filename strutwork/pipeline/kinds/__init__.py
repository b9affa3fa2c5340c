"""A module per kind of structure, each with `run(job, request)` and `analyze(job, request)`."""
