"""`python -m wadl_field` is the `wadl-field` command."""

import sys

from wadl_field.cli import main

if __name__ == "__main__":
    sys.exit(main())
