"""An exam timetable in the fewest slots, from a CSV of exams that share a student."""

from itertools import combinations
from pathlib import Path

import rqga_pl as rq

SLOTS = ["Mon am", "Mon pm", "Tue am", "Tue pm", "Wed am", "Wed pm"]

clashes = rq.read_graph(Path(__file__).parent / "graphs" / "exam_clashes.csv")
slots = SLOTS[: rq.chromatic_number(clashes, seed=1).value]

problem = rq.NodeColoring(
    clashes,
    slots,
    precolored={"Statistics": "Mon am"},  # the large hall is booked
    allowed={"Chemistry": ["Tue am", "Tue pm"]},  # the laboratory is closed on Monday
)
result = rq.solve(problem, seed=1)
timetable = result.coloring
for slot in slots:
    print(f"{slot}: {', '.join(exam for exam in clashes if timetable[exam] == slot)}")
print(f"{result.oracle_queries} oracle queries on {result.wires} wires")

assert all(timetable[one] != timetable[other] for one, other in clashes.edges)
assert timetable["Statistics"] == "Mon am"
assert timetable["Chemistry"].startswith("Tue")
# No slot could be saved: a classical search finds as many exams that all clash with each other.
assert any(
    all(clashes.has_edge(*pair) for pair in combinations(exams, 2))
    for exams in combinations(clashes, len(slots))
)
