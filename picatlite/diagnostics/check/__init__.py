"""`--check`: the slips that can be found without running a program."""
