"""What every part needs: bad input, files, time limits, worker processes, and verdicts as values."""
