"""The derived tables that every market has, and how any model is built."""
