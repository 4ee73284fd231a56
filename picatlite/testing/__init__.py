"""The pytest plug-in, which runs the `test_` predicates of `test_*.pi` files."""
