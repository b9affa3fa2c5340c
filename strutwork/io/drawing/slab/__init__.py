"""Drawings and meshes of slabs and membranes, and their division into cells."""
