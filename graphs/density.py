"""The paper's three densities, and how many edges a density means."""

DENSITIES = {"ld": 0.2, "md": 0.5, "hd": 0.8}


def edge_count(n: int, density: float) -> int:
    """Returns the number of edges in the paper's recipe, which is floor(density · n(n−1)/2)."""
    return int(density * (n * (n - 1) // 2) + 1e-7)


def density_name(density: float) -> str:
    """Returns the paper's name for a density, or else the number as text."""
    for name, value in DENSITIES.items():
        if value == density:
            return name
    return f"{density:g}"
