"""`python -m anticipate_cli` is the `anticipate` command."""

from anticipate_cli.cli.main import main

if __name__ == "__main__":
    main()
