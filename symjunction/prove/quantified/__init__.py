"""Claims with an `exists` or an optimum: choosing witnesses and rivals, and confirming points."""
