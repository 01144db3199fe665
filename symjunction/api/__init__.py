"""`verify`, `check`, `errata` and `Junction`, as Python offers them."""
