"""The regime diagram. matplotlib, in the extra `plot`, is imported only when one is drawn."""
