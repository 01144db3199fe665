"""NumPy for a model under audit. Nothing here is imported until the model uses NumPy."""
