"""The published models of what imbalance prices reward. See docs/method.md."""
