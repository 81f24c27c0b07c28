import sys


def main() -> int:
    try:  # Ctrl-C may come before the command line has set its handler
        from fwtheory import cli
    except KeyboardInterrupt:
        return 130
    return cli.main()


if __name__ == "__main__":
    sys.exit(main())
