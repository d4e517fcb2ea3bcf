"""What the tests share: small files, loopback servers and a way to run the product."""
