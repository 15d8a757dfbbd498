"""Plots. Each draws on the `Axes` that it is given, or on a new one, and returns it."""

from linebalance.plots.campaign import plot_gap_by_time, plot_profiles, plot_proved_by_time

__all__ = ["plot_gap_by_time", "plot_profiles", "plot_proved_by_time"]
