"""Constructions that fill a line station by station."""
