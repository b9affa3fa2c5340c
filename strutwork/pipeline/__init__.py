"""The stages in order: read, check stability, optimize, validate, write."""
