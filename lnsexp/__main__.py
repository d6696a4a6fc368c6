import sys

from lnsexp.cli.main import main

sys.exit(main())
