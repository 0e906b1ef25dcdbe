from citygate.cli import main

raise SystemExit(main())
