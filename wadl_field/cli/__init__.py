"""The `wadl-field` command. Every worker process imports this module, so it stays light."""

from collections.abc import Sequence


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, by default this process's own, and return its exit status."""
    try:
        from wadl_field.cli.app import run

        return run(arguments)
    except KeyboardInterrupt:
        return 130
