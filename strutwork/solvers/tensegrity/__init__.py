"""Finding the topology, the form and the sizes of a tensegrity."""
