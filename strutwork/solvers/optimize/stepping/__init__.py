"""Searches that move every variable at once, by a model in which their effects add up."""
