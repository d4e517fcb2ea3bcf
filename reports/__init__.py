"""Warehouse rows to one report model, and that model to HTML and PDF."""
