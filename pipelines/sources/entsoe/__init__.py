"""The ENTSO-E Transparency Platform."""
