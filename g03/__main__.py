import sys

from g03._cli import main

sys.exit(main())
