"""Membranes and slabs: flat structures divided into four-sided cells."""
