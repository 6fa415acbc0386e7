"""`python -m lithotherm.stages NAME` runs one job of the workflow."""

import sys

from lithotherm.workflow.running import main

if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
