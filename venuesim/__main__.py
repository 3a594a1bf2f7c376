from venuesim.compiled import use_compiled


def main() -> None:
    use_compiled()
    from venuesim import cli

    cli.main(prog_name="venuesim")


if __name__ == "__main__":
    main()
