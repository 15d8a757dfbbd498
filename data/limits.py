"""The sizes past which input is refused. Readers check them before they do the work."""

from linebalance.data.errors import InputError

MAX_TASKS, MAX_ARCS, MAX_SUBSETS, MAX_BYTES = 20_000, 1_000_000, 5_000, 50_000_000


def check_count(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"there are more than the limit of {limit:,} {what}")


def check_size(size: int, limit: int = MAX_BYTES, what: str = "the file") -> None:
    if size > limit:
        raise InputError(f"{what} is larger than the limit of {limit // 10**6} MB")
