"""The stages from the users' files to the tested and chosen genes."""
