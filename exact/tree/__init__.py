"""Branch, bound and remember: a search, station by station, over the sets of tasks that are left."""
