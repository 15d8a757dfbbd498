"""Runs the command as `python -m linebalance`."""

from linebalance.cli import main

if __name__ == "__main__":
    main(prog_name="linebalance")
