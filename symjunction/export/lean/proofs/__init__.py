"""The kernel's theorems as proof terms for Lean's kernel. A mistake here can only make Lean refuse one."""
