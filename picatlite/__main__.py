from picatlite.cli import run

run()
