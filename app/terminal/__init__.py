"""Reports on standard output, and progress on standard error."""

from linebalance.terminal.progress import CampaignProgress, CompareProgress, SolveProgress
from linebalance.terminal.reports import show_comparison, show_facts, show_result, show_sections, show_verdict

__all__ = [
    "CampaignProgress",
    "CompareProgress",
    "SolveProgress",
    "show_comparison",
    "show_facts",
    "show_result",
    "show_sections",
    "show_verdict",
]
