"""Plain typed data shared by every stage. Quantities are in the job's units."""
