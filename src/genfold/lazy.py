"""Let a package load each of its public names when it is first used."""

from collections.abc import Callable, Mapping
from importlib import import_module


def on_first_use(
    names: dict[str, object], homes: Mapping[str, str]
) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """Give `__getattr__` and `__dir__` for a package.

    `homes` lists the names that each of its modules defines, and under "" its public subpackages.
    """
    package = names["__name__"]
    home_of = {name: module for module, listed in homes.items() for name in listed.split()}

    def load(name: str) -> object:
        if name not in home_of:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        module = import_module(f"{package}.{home_of[name] or name}")
        names[name] = getattr(module, name) if home_of[name] else module
        return names[name]

    return load, lambda: sorted({*names, *home_of})
