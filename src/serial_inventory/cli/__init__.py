"""The `serial-inventory` command."""
