"""`python -m campaign`."""

from campaign.cli.app import main

main()
