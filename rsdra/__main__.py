from rsdra.cli.app import main

main()
