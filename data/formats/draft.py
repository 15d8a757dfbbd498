"""What a reader has found in a file, before it is checked as a whole."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from linebalance.data.errors import InputError
from linebalance.data.line import Line
from linebalance.data.task import Task
from linebalance.data.times import Number


@dataclass
class Draft:
    tasks: list[Task] = field(default_factory=list)
    cycle_time: Number | None = None
    name: str | None = None
    compatible: list[Sequence[str]] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    def add(
        self,
        place: str,
        task_id: str,
        time: Number,
        predecessors: Sequence[str],
        subset: str | None = None,
        description: str = "",
    ) -> None:
        """Add a task. One with a bad time stays known, so that it causes no further complaints."""
        try:
            task = Task(task_id, time, predecessors, subset, description, place)
        except InputError as error:
            self.problems += error.problems
            task = Task(task_id, 0, predecessors, subset, description, place)
        self.tasks.append(task)

    def finish(self, name: str) -> Line:
        """Return the line, or raise with the problems of the file and of the line together."""
        try:
            line = Line(
                self.tasks, self.cycle_time, name if self.name is None else self.name, self.compatible
            )
        except InputError as error:
            raise InputError(self.problems + error.problems) from None
        if self.problems:
            raise InputError(self.problems)
        return line
