"""Times ASPIRE's search for the neighbours that it averages into classes, and prints the seconds as JSON.

neighbours.py TABLE LIMIT

It flips the phases and runs RIRClass2D with its default settings. After LIMIT seconds, or if ASPIRE fails, it says
that it did not finish: the time is then a lower bound. Imports are left out of the time.
"""

import contextlib
import json
import os
import sys
import tempfile
import threading
import time
from pathlib import Path


def main(table: Path, limit: float) -> None:
    answer = sys.stdout
    with tempfile.TemporaryDirectory() as logs, contextlib.redirect_stdout(sys.stderr):
        os.chdir(logs)  # ASPIRE writes its logs to the working directory
        from aspire.classification import RIRClass2D
        from aspire.source import RelionSource

        start = time.perf_counter()
        search = threading.Event()
        finished = []

        def classify() -> None:
            try:
                finished.append(RIRClass2D(RelionSource(str(table)).phase_flip().cache()).classify())
            finally:
                search.set()

        threading.Thread(target=classify, daemon=True).start()
        search.wait(limit)
        print(json.dumps({"seconds": time.perf_counter() - start, "finished": bool(finished)}), file=answer, flush=True)
    os._exit(0)  # the search cannot be interrupted in any other way


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), float(sys.argv[2]))
