from symjunction.cli import main

main()
