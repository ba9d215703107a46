"""Pickles that open in a process which has none of the user's files."""

import sys
from pathlib import Path
from types import ModuleType

USER_PREFIX = "_minimax_user_"


def portable(value: object) -> bytes:
    """A pickle that holds the code of the user's game files, and of the modules that lie beside them."""
    import cloudpickle

    modules = [module for module in list(sys.modules.values()) if getattr(module, "__file__", None)]
    loaded = [module for module in modules if module.__name__.startswith(USER_PREFIX)]
    # A game that a script has imported is the user's own too, unless it is installed.
    home = sys.modules.get(type(value).__module__)
    if home is not None and home in modules and "site-packages" not in str(home.__file__):
        loaded.append(home)
    folders = {Path(str(module.__file__)).resolve().parent for module in loaded}
    registered = cloudpickle.list_registry_pickle_by_value()
    own = {m for m in modules if m in loaded or _lies_in(m, folders)}
    own = {m for m in own if m.__name__ not in registered and m.__name__.partition(".")[0] != "minimax"}
    own = {module for module in own if sys.modules.get(module.__name__) is module}
    for module in own:
        cloudpickle.register_pickle_by_value(module)
    try:
        pickled: bytes = cloudpickle.dumps(value)
    finally:
        for module in own:
            cloudpickle.unregister_pickle_by_value(module)
    return pickled


def _lies_in(module: ModuleType, folders: set[Path]) -> bool:
    """Whether a module was imported from one of the folders, and not from an environment inside one."""
    path = Path(str(module.__file__))
    depth = module.__name__.count(".")
    if path.name == "__init__.py":
        depth += 1
    return path.suffix == ".py" and depth < len(path.parents) and path.parents[depth].absolute() in folders
