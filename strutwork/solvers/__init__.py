"""Analysis, design checks, design problems and the searches that solve them."""
