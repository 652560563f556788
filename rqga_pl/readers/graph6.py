"""The graph6 and sparse6 formats of nauty: one graph a line, six bits a character."""

import re
from math import isqrt

from rqga_pl.readers import limits
from rqga_pl.readers.listing import Listing
from rqga_pl.readers.problems import choose, error_at
from rqga_pl.readers.text import numbered_lines

_HEADER = re.compile(r">>(graph6|sparse6)<<")
_CODE = re.compile(r"(?P<sparse>:?)(?P<size>~~[?-~]{6}|~[?-~]{3}|[?-}])(?P<body>[?-~]*+)")
_BITS = {63 + value: f"{value:06b}" for value in range(64)}


def dialect(text: str) -> str | None:
    """Return ``"graph6"`` or ``"sparse6"`` if the text opens like one of them."""
    first = next(numbered_lines(text))[1].strip()
    if header := _HEADER.match(first):
        return header[1]
    if code := _CODE.fullmatch(first):
        if code["sparse"]:
            return "sparse6"
        if len(code["body"]) == _dense_length(_node_count(code)) and "," not in text:
            return None if re.search(r"\S[ \t]++\S", text) else "graph6"
    return None


def parse(text: str, index: int | None) -> Listing:
    limits.ROWS.check(text.count("\n"))
    line, content = choose(list(numbered_lines(_HEADER.sub("", text))), index)
    if not (code := _CODE.fullmatch(content.strip())):
        raise error_at(line, "this is neither graph6 nor sparse6")
    node_count, body = _node_count(code), code["body"]
    listing = Listing.numbered(node_count, line, first=0)
    if code["sparse"]:
        _add_sparse(listing, body)
    elif len(body) == (length := _dense_length(node_count)):
        _add_dense(listing, body)
    else:
        raise error_at(line, f"{node_count} nodes need {length} characters, but {len(body)} follow")
    return listing


def _node_count(code: re.Match[str]) -> int:
    size = code["size"]
    return int(size[{1: 0, 4: 1, 8: 2}[len(size)] :].translate(_BITS), 2)


def _dense_length(node_count: int) -> int:
    return (node_count * (node_count - 1) // 2 + 5) // 6


def _add_dense(listing: Listing, body: str) -> None:
    """Read the upper triangle of the adjacency matrix, column by column."""
    for bit in re.finditer("1", body.translate(_BITS)):
        column = (1 + isqrt(1 + 8 * bit.start())) // 2
        if column < len(listing.places):
            listing.join(bit.start() - column * (column - 1) // 2, column)


def _add_sparse(listing: Listing, body: str) -> None:
    """Read records of a step bit and a node, which is jumped to if ahead and joined otherwise."""
    node_count = len(listing.places)
    width = max(1, (node_count - 1).bit_length())
    current = 0
    for record in re.finditer(f"(.)(.{{{width}}})", body.translate(_BITS)):
        current += int(record[1])
        other = int(record[2], 2)
        if max(current, other) >= node_count:  # padding
            return
        if other > current:
            current = other
        else:
            listing.join(other, current)
