"""How much of the library, or of some claim files, is exported to Lean, and how long Lean takes over it."""

import resource
import subprocess
import sys
import tempfile
import time

from measure import header, row

import symjunction
from symjunction.claims.library import library_claims

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        report = symjunction.verify(*sys.argv[1:] or [x.id for x in library_claims()], lean=folder)
        header("verdict", "claims", "exported", "with nothing missing")
        for verdict in ("proved", "refuted"):
            results = [x for x in report if x.verdict == verdict]
            row(
                verdict,
                len(results),
                sum(bool(x.lean) for x in results),
                sum(not x.lean_reason for x in results),
            )
        for result in (x for x in report if x.lean_reason):
            print(f"{result.id}: {result.lean_reason}")
        start, before = time.monotonic(), resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run(["lake", "build", "--quiet"], cwd=folder, check=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
        print(f"lake build: {time.monotonic() - start:.0f} s, and {cpu:.0f} s of CPU time")
