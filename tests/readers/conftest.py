import pytest

from rqga_pl.readers import read_graph


@pytest.fixture(scope="session")
def saved(tmp_path_factory):
    """Save text or bytes, and return the path."""
    folder = tmp_path_factory.mktemp("inputs")

    def save(content, name="input"):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return folder / name

    return save


@pytest.fixture(scope="session")
def outline(saved):
    """Read content, and return its format, edges and isolated nodes as in ``"dot: a-b c"``."""

    def read(content, name="input", **options):
        graph = read_graph(saved(content, name), **options)
        edges = ["-".join(sorted(map(str, edge))) for edge in graph.edges()]
        isolated = [str(node) for node, degree in graph.degree if not degree]
        return " ".join([f"{graph.graph['format']}:", *sorted(edges), *isolated])

    return read
