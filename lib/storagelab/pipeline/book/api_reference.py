"""The book's API reference: pages on which Sphinx sets the docstrings of the public names."""

from storagelab import HOMES

# Each page takes the names whose module begins with one of these, in this order.
PAGES = {
    "Tariffs and planning": ("studies.planning",),
    "Batteries and aging": (
        "models.battery",
        "models.aging",
        "models.rainflow",
        "models.fines",
        "studies.dispatch",
    ),
    "Feeders": ("models.feeder", "models.powerflow", "studies.siting"),
    "Islands": ("studies.island",),
    "Transmission grids": ("studies.grid",),
    "Community storage": ("studies.community",),
    "Files and errors": ("inputs", "core.errors"),
}
OPENING = """# API reference

All of these are importable from `storagelab`. A name carries its unit, and charging and consumption
are positive. [The library](../docs/library.md) has the rules that they share. The tests run every
example.
"""


def _names(modules: tuple[str, ...]) -> list[str]:
    """A page's functions, and then its classes."""
    homes = [f"storagelab.{module}" for module in modules]
    found = [name for home in homes for name in HOMES if HOMES[name].startswith(home)]
    return sorted(found, key=lambda name: name[0].isupper())


def reference_pages() -> dict[str, str]:
    """Each file of the reference, by its name."""
    pages, rows = {}, []
    for title, modules in PAGES.items():
        entries = [
            f".. auto{'class' if name[0].isupper() else 'function'}:: storagelab.{name}"
            for name in _names(modules)
        ]
        stem = title.lower().replace(" ", "-")
        pages[f"{stem}.rst"] = "\n\n".join([f"{title}\n{'=' * len(title)}", *entries]) + "\n"
        links = ", ".join(f"{{py:obj}}`~storagelab.{name}`" for name in _names(modules))
        rows.append(f"[{title}]({stem}.rst)\n: {links}")
    contents = "\n".join(["```{toctree}", ":hidden:", "", *pages, "```"])
    return pages | {"index.md": "\n\n".join([OPENING, *rows, contents]) + "\n"}
