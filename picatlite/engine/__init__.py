"""What compiled code runs on. Nothing here imports the compiler."""
