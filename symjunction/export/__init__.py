"""Having a proof checked by others: a second solver, exact evaluation, or exported files."""
