"""The plain format, for any other market or licensed prices."""
