from imeengine.cli.main import main

raise SystemExit(main())
