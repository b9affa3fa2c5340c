"""Mesh formats. Those that meshio reads with losses have readers of their own."""
