"""Tables in which each row has a node and then its neighbors."""

import re
from collections.abc import Sequence

from rqga_pl.readers.listing import Listing
from rqga_pl.readers.problems import error_at
from rqga_pl.readers.tables.rows import Row, Table
from rqga_pl.readers.tables.slips import with_slips_noted

_NEIGHBORS = re.compile(r"neighbou?rs|adjacen(?:cy|cies)(?:.list)?|adjacent.nodes", re.IGNORECASE)


def parse(table: Table) -> Listing:
    rows = table.rows
    if has_header(rows):  # then the neighbors may share one cell
        rows = [
            Row(line, [cells[0], *map(str.strip, re.split("[,;|]", ",".join(cells[1:])))])
            for line, cells in rows[1:]
        ]
    listing = Listing(may_mirror=True)
    for line, (name, *neighbors) in rows:
        if not name:
            raise error_at(line, "the first cell should name a node, but it is empty")
        node = listing.node(name)
        for neighbor in filter(None, neighbors):
            listing.join(node, listing.node(neighbor))
    return with_slips_noted(listing)


def has_header(rows: Sequence[Row]) -> bool:
    return len(rows[0].cells) == 2 and bool(_NEIGHBORS.fullmatch(rows[0].cells[1]))


def is_symmetric(rows: Sequence[Row]) -> bool:
    """Check that each node has one row, and that every neighbor in it names the node in turn."""
    neighbors: dict[str, set[str]] = {}
    for _, (name, *others) in rows:
        if name in neighbors or len({name, *others}) <= len(others):
            return False
        neighbors[name] = set(others)
    return all(u in neighbors.get(v, ()) for u, others in neighbors.items() for v in others)
