from rqga_pl.cli import main

main()
