"""A theorem as an argument that a person can read. Nothing here is trusted: the kernel proves each step."""
