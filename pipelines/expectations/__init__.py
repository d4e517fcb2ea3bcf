"""Great Expectations: declaring a table's suite, running it, and keeping its results."""

import os

os.environ["GX_ANALYTICS_ENABLED"] = "false"  # or the library would report its use to its maker
