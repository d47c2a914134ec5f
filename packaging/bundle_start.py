"""What the programs of the bundle run."""

import os

from kragten.version import VERSION
from kragten_app.cli import main
from kragten_app.surroundings import own_folder

if __name__ == "__main__":
    # PyInstaller gives matplotlib a new folder at each start, so it would read every font of the machine each time.
    os.environ["MPLCONFIGDIR"] = str(own_folder() / "font-lists" / VERSION)
    raise SystemExit(main())
