from venuesim.cli import main

main(prog_name="venuesim")
