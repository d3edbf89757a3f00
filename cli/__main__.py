"""`python -m mallotus.cli`."""

from mallotus.cli.app import script

if __name__ == "__main__":
    script()
