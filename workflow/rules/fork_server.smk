# Optional, and for speed alone: load the libraries once for all the jobs that run here and in this Python.

import sys

from serial_inventory.runner import fork_server


onstart:
    if sys.platform == "linux" and workflow.local_exec and not workflow.deployment_settings.deployment_method:
        fork_server.start()
