from gapcore.cli import main

main()
