"""`railrisk demo` and `railrisk init`."""

from pathlib import Path
from typing import Annotated

import typer

from ... import flows
from ..options import Direct, WorkspaceArgument
from .refresh import refresh


def demo(directory: WorkspaceArgument = Path("railrisk-demo"), direct: Direct = False) -> None:
    """Create the example workspace, refresh it and print the headline results.

    It holds Italy's accident statistics for 2001 to 2020 and the Murano tunnel. An example that is already
    in DIR is refreshed as it stands.
    """
    refresh(flows.create_demo(directory).root, direct=direct)


def init(directory: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to create.")]) -> None:
    """Create an empty workspace with commented settings and input templates. No file is overwritten."""
    workspace = flows.init_workspace(directory)
    print(f"The workspace is ready in {workspace.root}")
    print("  inputs/        put your incident and traffic files here (headers are in templates/)")
    print("  assets/        put your asset files here")
    print("  railrisk.toml  settings")
    print("Then run: railrisk refresh", f'"{directory}"' if " " in str(directory) else directory)
