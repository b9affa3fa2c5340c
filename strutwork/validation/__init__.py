"""The independent check. It builds its own model from plain data and shares no solver code."""
