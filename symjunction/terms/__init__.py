"""Terms over a junction's links: building, expanding at a size, and evaluating them exactly."""
