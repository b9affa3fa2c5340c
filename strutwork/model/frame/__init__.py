"""Frames: members that bend, between rigid or hinged joints."""
