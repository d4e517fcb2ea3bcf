"""Getting reports their data, keeping their editions and delivering them."""
