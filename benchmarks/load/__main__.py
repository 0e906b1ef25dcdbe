import sys

from benchmarks.load.command import main

sys.exit(main())
