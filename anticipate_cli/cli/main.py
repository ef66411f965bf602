"""The `anticipate` command. Commands import their work lazily, so that `--help` is quick."""

import typer

app = typer.Typer(no_args_is_help=True, add_completion=False, rich_markup_mode=None)


@app.callback()
def anticipate() -> None:
    """Simulate crowds in which people plan ahead."""


def main() -> None:
    app()
