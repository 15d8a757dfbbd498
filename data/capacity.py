"""From demand to a cycle time, and from a balance to the output that it can reach."""

from dataclasses import dataclass
from decimal import ROUND_FLOOR, Decimal
from typing import Any

from linebalance.data.balance import Balance
from linebalance.data.errors import InputError
from linebalance.data.formats.cells import from_value
from linebalance.data.formats.durations import Duration, convert, parse_duration
from linebalance.data.line import Line
from linebalance.data.times import Number, show, to_json

_MOST_HOURS = 24
_ROUNDING = Decimal("1.001")  # an availability given to a tenth of a percent is this uncertain


@dataclass(frozen=True)
class Demand:
    """`units` to make in a shift, during the share `availability` of which the line runs.

    `shift_time` is as in "9.3 h" or "8:30". A bare number is in hours up to 24, and above that in the
    line's own unit. `availability` is as in 0.882 or "88.2%".
    """

    units: Number
    shift_time: Number
    availability: Number = 1

    def _parsed(self, what: str, value: Number, has_unit: bool = False) -> Duration:
        try:
            duration = parse_duration(from_value(value).removesuffix("%").strip(), ".", hours_first=True)
        except InputError as error:
            raise InputError(f"the {what} {error}") from None
        if not 0 < duration.amount < 10**12 or (duration.unit and not has_unit):
            raise InputError(f"the {what} must be a number above 0, not {value!r}")
        return duration

    def _figures(self, line: Line) -> tuple[Decimal, Decimal, Decimal]:
        """Return the units, the shift in the line's unit, and the availability as a share."""
        shift = self._parsed("shift time", self.shift_time, has_unit=True)
        if not shift.unit and shift.amount <= _MOST_HOURS:
            shift = shift._replace(unit="h")
        share = self._parsed("availability", self.availability).amount
        if (share := share / 100 if share > 1 or "%" in str(self.availability) else share) > 1:
            raise InputError(f"the availability must be at most 100%, not {self.availability}")
        return self._parsed("demand", self.units).amount, convert(shift, line.unit), share

    def takt_time(self, line: Line) -> Decimal:
        """The running time for each unit, rounded down so that the demand is met."""
        units, shift, share = self._figures(line)
        return (
            (shift * share / units)
            .scaleb(digits := max(3, line.decimals))
            .to_integral(ROUND_FLOOR)
            .scaleb(-digits)
        )

    def applied_to(self, line: Line) -> Line:
        """Return the line at the takt time, or at its longest task if only rounding parts the two."""
        takt, longest = self.takt_time(line), max(line.tasks, key=lambda task: task.time)
        if longest.time > takt * _ROUNDING:
            _, shift, share = self._figures(line)
            raise InputError(
                f"a demand of {self.units} needs a takt time of {show(takt)}, and task {longest.id!r} takes "
                f"{show(longest.time)}; {int(shift * share / longest.time)} units a shift is the most"
            )
        return line.replace(cycle_time=max(takt, longest.time))

    def capacity(self, balance: Balance) -> dict[str, Any]:
        """Return the takt time, the `output` a shift, the `bottleneck` station, and each station's `use`."""
        (units, shift, share), takt = self._figures(balance.line), self.takt_time(balance.line)
        return {
            "demand": to_json(units),
            "shift_time": to_json(shift),
            "availability": float(share),
            "takt_time": to_json(takt),
            "output": float(shift * share / balance.max_load) if balance.max_load else None,
            "meets_demand": balance.max_load * units <= shift * share,
            "bottleneck": balance.loads.index(balance.max_load) + 1,
            "use": [float(load / takt) for load in balance.loads],
        }
