"""Node models: loading them, tracing them into terms, and auditing them."""
