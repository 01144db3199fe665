"""Pictures of results. matplotlib, in the extra `plot`, is imported only when one is drawn."""
