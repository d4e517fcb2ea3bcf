"""MAVIR: Hungary's prices and activations."""
