"""Linear elastic analysis, its sensitivities, and kinematic stability."""
