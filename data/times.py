"""Times as exact decimals."""

from decimal import Decimal, InvalidOperation

from linebalance.data.errors import InputError

MAX_TIME = 10**12
MAX_DECIMALS = 9
# 20,000 stations of 14 digits each still add up within a signed 64-bit integer.
MAX_DIGITS = 14

_UNITS = {"s": "1", "min": "60", "h": "3600", "ms": "0.001", "cmin": "0.6", "TMU": "0.036"}
SECONDS = {unit: Decimal(seconds) for unit, seconds in _UNITS.items()}

Number = int | float | Decimal | str


def to_time(value: object) -> Decimal:
    """Return `value` as an exact time, or raise `InputError` with the cause."""
    try:
        time = Decimal(str(value).strip())
    except (InvalidOperation, ValueError):
        raise InputError(f"{value!r} is not a number") from None
    if not time.is_finite():
        raise InputError(f"{value!r} is not a number")
    if time < 0:
        raise InputError(f"{value} is negative")
    if time > MAX_TIME:
        raise InputError(f"{value} is above the limit of {MAX_TIME:,}")
    rounded = round(time, MAX_DECIMALS)
    if rounded != time:
        # Thirteen digits or more come from floating point, as in 0.1 + 0.2 or 10 / 3.
        from_float = len(time.as_tuple().digits) >= 13
        if not from_float or not rounded:
            raise InputError(f"{value} has more than the limit of {MAX_DECIMALS} decimals")
    if rounded != (as_excel_shows := Decimal(f"{rounded:.15g}")):
        rounded = as_excel_shows
    return Decimal(show(abs(rounded)))


def decimals(time: Decimal) -> int:
    """Return the number of decimals that `time` needs."""
    return len(show(time).partition(".")[2])


def show(time: Decimal) -> str:
    """Write a time without an exponent or trailing zeros."""
    return f"{time.normalize():f}"


def to_json(time: Decimal) -> int | float:
    """Return a time as a JSON number. A float keeps 15 digits, so nothing is lost."""
    return int(time) if time == time.to_integral_value() else float(time)
