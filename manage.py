#!/usr/bin/env python
"""The same program as `citygate`."""

from citygate.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
