"""Collects a table's arcs: from columns of links, from nodes, or from a table of their own."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import takewhile

from linebalance.data.formats.blocks import Block
from linebalance.data.formats.cells import Row, Unusable, without_float_tails
from linebalance.data.formats.columns import Columns, cell_at
from linebalance.data.formats.draft import Draft
from linebalance.data.formats.links import Names
from linebalance.data.limits import MAX_ARCS, check_count

Arcs = dict[str, list[str]]  # each task's predecessors


class Precedence:
    def __init__(
        self, table: Block, columns: Columns, ids: list[str], places: list[str], draft: Draft
    ) -> None:
        self.table, self.columns, self.ids, self.places, self.draft = table, columns, ids, places, draft
        self.names = Names(ids)
        self._count, self._header_place = 0, table.sheet.place(table.number)

    def read(self, rows: list[Row], links: list[dict[int, list[str]]], blocks: list[Block]) -> Arcs:
        before: Arcs = defaultdict(list)
        by_successors: Arcs = defaultdict(list)
        for name, place, own in zip(self.ids, self.places, links):
            for column, cells in own.items():
                if column in self.columns.predecessors:
                    before[name] += self._split(place, cells)
                else:
                    for other in self._known(place, cells, f"task {name!r} has the unknown successor"):
                        by_successors[other].append(name)
            self._check_count(2 if self.columns.predecessors and self.columns.successors else 1)
        if not any(before.values()):
            before = by_successors
        elif by_successors:
            self._compare(before, by_successors)
        self._count = sum(map(len, before.values()))
        if self.columns.ends and not any(before.values()):
            self._from_ends(rows, before)
        for block in blocks:
            assert block.header.arc_columns
            self._from_list(block, block.header.arc_columns, before)
            self.draft.notes["arcs"] = block.sheet.place(block.number) + " on"
        if not (self.columns.predecessors or self.columns.successors or self.columns.ends or blocks):
            self._look_for_links(rows)
        return before

    def _check_count(self, sides: int = 1) -> None:
        check_count(self._count // sides, MAX_ARCS, "arcs")

    def _split(self, place: str, cells: Iterable[str]) -> list[str]:
        found = []
        for cell in cells:
            if isinstance(cell, Unusable):
                self.draft.problems.append(f"{place}: a link {cell}")
            else:
                found += self.names.split(cell)
        self._count += len(found)
        return found

    def _known(self, place: str, cells: Iterable[str], fault: str) -> list[str]:
        found = self._split(place, cells)
        self.draft.problems += [f"{place}: {fault} {name!r}" for name in found if name not in self.names.ids]
        return [name for name in found if name in self.names.ids]

    def _compare(self, before: Arcs, by_successors: Arcs) -> None:
        for name, place in zip(self.ids, self.places):
            for other in sorted(self.names.ids & (set(before[name]) ^ set(by_successors[name]))):
                self.draft.problems.append(
                    f"{place}: predecessors and successors disagree on {other!r} before {name!r}"
                )

    def _from_list(self, block: Block, columns: tuple[int, int], before: Arcs) -> None:
        check_count(block.sheet.n_filled - 1000, MAX_ARCS, "arcs")
        by_task = "task" in block.header.roles and not self.columns.ends
        for number, cells in block.rows:
            place, sides = block.sheet.place(number), [[cell_at(cells, k)] for k in columns]
            if not cell_at(block.header.cells, (last := max(columns)) + 1):
                sides[columns.index(last)] += takewhile(bool, cells[last + 1 :])
            earlier, later = (self._known(place, side, "an arc names the unknown task") for side in sides)
            if not by_task and all(sides[0][:1]) != all(sides[1][:1]):
                self.draft.problems.append(f"{place}: an arc needs a task at each end")
            self._count += len(earlier) * len(later) - len(earlier) - len(later)
            self._check_count()
            for name in later:
                before[name] += earlier

    def _from_ends(self, rows: list[Row], before: Arcs) -> None:
        """As in the paper, a task runs from a node to a node. Set apart, the two columns list arcs."""
        assert self.columns.ends
        header, (first, second) = self.table.header, self.columns.ends
        if not all(header.cells[min(first, self.columns.task) : max(first, self.columns.task)]):
            return self._from_list(self.table, self.columns.ends, before)
        starts, ends = (
            without_float_tails([cell_at(cells, k) for _, cells in rows]) for k in (first, second)
        )
        if "from_node" not in header.roles and self.names.ids.issuperset(filter(None, starts + ends)):
            self.draft.problems.append(
                f"{self._header_place}: {header.cells[first]!r} and {header.cells[second]!r} "
                "could hold nodes or tasks; call them from_node and to_node, or predecessors and successors"
            )
        arriving = defaultdict(list)
        for name, place, start, end in zip(self.ids, self.places, starts, ends):
            if not (start and end) or isinstance(start, Unusable) or isinstance(end, Unusable):
                self.draft.problems.append(f"{place}: task {name!r} needs a node at each end")
            else:
                arriving[end].append(name)
        self._count = sum(len(arriving[start]) for start in starts)
        self._check_count()
        before.update({name: list(arriving[start]) for name, start in zip(self.ids, starts)})

    def _look_for_links(self, rows: list[Row]) -> None:
        """A column of links under an unknown header must not be ignored."""
        used = {k for columns in self.columns.by_role.values() for k in columns}
        for k in range(min(100, max((len(cells) for _, cells in rows), default=0))):
            cells = [cell_at(row, k) for _, row in rows[:300]]
            naming = [cell for cell, name in zip(cells, self.ids) if cell != name and self.names.split(cell)]
            if (
                k not in used
                and 0 < len(naming) < len(cells)
                and sum(map(self.names.knows, naming)) > 0.7 * len(naming)
            ):
                label = cell_at(self.table.header.cells, k) or str(k + 1)
                self.draft.problems.append(
                    f"{self._header_place}: the column {label!r} seems to link tasks; "
                    f"say how, with --column 'predecessors={label}' or --column 'successors={label}'"
                )
                return
        self.draft.warnings.append(
            "no column of predecessors or successors was found, so tasks may go in any order"
        )
