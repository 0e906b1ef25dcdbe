"""A whole installation as real processes, in a folder of its own and on free loopback ports. Linux only.

    with Stack(folder, settings={"CITYGATE_API_RATE": "5000"}) as stack:  # PostgreSQL and Redis run; it is migrated
        stack.run("load", "fleet.zip")
        stack.start()  # web, delivery, jobs and beat; returns when the portal answers
        stack.kill("web")  # SIGKILL, with its children
        stack.stop("redis")  # as a service manager would
        stack.start("web", "redis")  # on the same ports, with the same data
        print(stack.address, stack.inbox.mails, stack.inbox.texts, stack.log("web"))

With `embedded=True` the one process is `serve`, on SQLite. Leaving the block ends every process.
"""

from tools.stack.installation import Stack, lacking
from tools.stack.processes import free_port, wait_for

__all__ = ["Stack", "free_port", "lacking", "wait_for"]
