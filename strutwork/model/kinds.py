"""The kinds of structure."""

MODULES = {
    "truss": "truss",
    "frame": "frame",
    "tensegrity": "tensegrity",
    "membrane": "slab",
    "slab": "slab",
}
"""What each kind's module is called, in every part of the package that has one per kind."""
