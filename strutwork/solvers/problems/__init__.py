"""Design problems: one module per kind of structure."""
