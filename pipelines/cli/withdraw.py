"""`imbalance withdraw`."""

from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.common import Home, finish, printable, tell, workspace_of
from pipelines.cli.loading import launch_job
from pipelines.errors import UserError


def withdraw(
    context: typer.Context,
    document: Annotated[
        str,
        typer.Argument(help="Its document_id, or the file or folder that it was imported from."),
    ],
    undo: Annotated[bool, typer.Option("--undo", help="Put a withdrawn document back.")] = False,
    home: Home = None,
) -> None:
    """Take a document out of every table. It stays in the archive."""
    workspace = workspace_of(context, home)
    if not workspace.archive.exists():
        raise UserError(f"There is no archive in {workspace.home}, so nothing to withdraw.")
    from pipelines.ingest.archive import open_archive

    workspace.refuse_if_newer()
    with open_archive(workspace.archive) as archive:
        named = archive.named(document, str(Path(document).expanduser().resolve()))
        if not named:
            raise UserError(
                f"No document has the id or path {document!r}; the documents table lists them."
            )
        # A path may have held several files in turn. They are withdrawn from the last to the first.
        candidates = [receipt for receipt in named if receipt.is_withdrawn == undo]
        chosen = {
            each.origin: each
            for each in (
                candidates[::-1]
                if undo
                else sorted(candidates, key=lambda each: not each.is_replaced)
            )
        }
        archive.set_withdrawn([each.sha256 for each in chosen.values()], is_withdrawn=not undo)
    for receipt in chosen.values():
        verb = "Restored" if undo else "Withdrew"
        print(printable(f"{verb} document {receipt.document_id}: {receipt.origin}"))
    if not chosen:
        tell(f"{document} is {'not' if undo else 'already'} withdrawn.")
    elif not undo and {r.sha256 for r in candidates} - {r.sha256 for r in chosen.values()}:
        tell("An earlier file from the same path applies again. Repeat this to withdraw that too.")
    finish(launch_job(workspace, "load", is_offline=True).notices)
