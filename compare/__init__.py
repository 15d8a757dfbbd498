"""The method table, and all that runs several methods or several solves."""
