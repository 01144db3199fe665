"""Proof search: which of the kernel's rules to apply. A mistake here can lose a proof, never make one."""
