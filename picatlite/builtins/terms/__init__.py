"""Testing, comparing, building and watching terms."""
