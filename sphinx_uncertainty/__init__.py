"""Worked measurement-uncertainty solutions for Sphinx.

The names in `__all__` are the public interface. Everything else in the package is internal.
"""

from __future__ import annotations

# mystmd starts a process for each example, so nothing is imported here, not even `typing`.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sphinx.application import Sphinx
    from sphinx.util.typing import ExtensionMetadata

    from sphinx_uncertainty.api import Solution, UncertaintyWarning, solve
    from sphinx_uncertainty.faults import UncertaintyError

__version__ = "0.1.0"
__all__ = ["Solution", "UncertaintyError", "UncertaintyWarning", "setup", "solve"]


def setup(app: Sphinx) -> ExtensionMetadata:
    """The entry point for `extensions = ["sphinx_uncertainty"]`."""
    from sphinx_uncertainty import extension

    return extension.setup(app)


def load_ipython_extension(shell: Any) -> None:
    """The entry point for `%load_ext sphinx_uncertainty`, which adds the cell magic `%%unc`."""
    from sphinx_uncertainty.hosts.notebooks.magic import Magic

    shell.register_magic_function(Magic().run, "cell", "unc")


def __getattr__(name: str) -> Any:
    # The engine loads on first use, so that a build with nothing to compute doesn't pay for it.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    if name == "UncertaintyError":
        from sphinx_uncertainty import faults

        return faults.UncertaintyError
    from sphinx_uncertainty import api

    return getattr(api, name)
