"""Campaigns: every method on every line, kept in a folder, and the statistics of what came out."""
